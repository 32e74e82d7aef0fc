export { digestOf } from './digest.js';
export { extensionOf, newAnalysisFolder, newAssetKey, newModelKey } from './keys.js';
export type { Digest, ObjectStore } from './object-store.js';
export { openStore } from './open-store.js';
export { UrlSigner, type SignedDownload } from './url-signer.js';
