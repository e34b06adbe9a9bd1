export { blobId as shelfId } from './blob-store.js';
