// The script of the collector's page.
import { render } from 'preact';
import charts from 'uplot/dist/uPlot.min.css';
import { SignIn } from './collector/model/sign-in.js';
import { App } from './collector/ui/app.js';
import { fullPageRoot } from './full-page.js';
import details from './styles/collector-details.css';
import lists from './styles/collector-lists.css';
import shell from './styles/collector-shell.css';

const signIn = new SignIn();
render(<App signIn={signIn} />, fullPageRoot(charts + shell + lists + details));
addEventListener('hashchange', () => signIn.followAddress());
signIn.followAddress();
