export { digestOf } from './digest.js';
export { extensionOf, newAnalysisFolder, newAssetKey, newModelKey } from './keys.js';
export { UploadEnded, type Digest, type ObjectStore, type Upload } from './object-store.js';
export { folderStore, openStore } from './open-store.js';
export { UrlSigner, type SignedDownload, type SignedPart } from './url-signer.js';
export { isMissing, pingStore } from './ping.js';
export { localName } from './local-name.js';
