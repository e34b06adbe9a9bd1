export { reportProblem as reportTrouble } from './report-problem.js';
