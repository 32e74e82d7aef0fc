export { createApi, type Api } from './api.js';
export { rescueLink } from './auth/rescue.js';
export { describeApi } from './system/openapi.js';
