export { serve } from './serve.js';
export { work } from './work.js';
export { demo } from './demo/demo.js';
export { resetPassword } from './reset-password.js';
export { verify } from './verify.js';
export { backUp, restore, verifyBackup } from './backup.js';
