// The script of the collector's page.
import { CollectorApp } from './collector/collector-app.js';
import { fullPageRoot } from './full-page.js';
import lists from './styles/collector-lists.css';
import shell from './styles/collector-shell.css';

const app = new CollectorApp(fullPageRoot(shell + lists));
addEventListener('hashchange', () => app.followAddress());
app.followAddress();
