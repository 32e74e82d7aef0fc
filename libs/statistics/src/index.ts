export { krippendorffAlpha, weightedKappa } from './agreement.js';
export { differenceOfMeans, meanOf, welchAnova, type Estimate } from './means.js';
export { noiseLimit, repeatability, type Repeatability } from './noise.js';
export { referenceRange } from './reference.js';
