export { valueAt } from './grid.js';
export { encodeMaskFile, openMaskFile } from './mask-file.js';
export { EMPTY_MASK, maskConfidence, rasterizeMask } from './masks.js';
export {
  loadNetwork,
  withNetwork,
  type ModelInfo,
  type Network,
  type NetworkOptions,
} from './runtime/network.js';
export type { Pose } from './pose.js';
export { segmentStill } from './still.js';
export { segmentVideo, unseenArea, type Segmentation, type Stretch } from './video.js';
export { SHIPPED_MODEL } from './runtime/network.js';
