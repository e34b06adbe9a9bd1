export * from '../../reading/users.js';
