export { addRecords as pour, TABLE_FULL } from './add-records.js';
