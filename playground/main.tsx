import { defineViewer } from 'logspool/viewer';
import { h, render, type VNode } from 'preact';
import { reportProblem, startLogging } from './logging.js';
import { ConfigButton } from './panel/config-button.js';
import { watchGauges } from './panel/gauges.js';
import { LatestRecords } from './panel/latest-records.js';
import { Pipeline } from './panel/pipeline.js';
import { Releases, watchTeam } from './panel/releases.js';
import { Faults } from './shop/faults.js';
import { openShop, Shop } from './shop/shop.js';
import { useRedraws } from './state.js';
import { toastText } from './toast.js';

function Playground(): VNode {
  useRedraws();
  return (
    <>
      <header class="masthead">
        <svg width="28" height="28" aria-hidden="true">
          <use href="#logo" />
        </svg>
        <h1>
          logspool <span>playground</span>
        </h1>
        <p>Use the shop, break it, and watch its log roll and ship.</p>
        <ConfigButton />
        <button type="button" id="report" class="primary" onClick={reportProblem}>
          Report a problem
        </button>
      </header>
      <main>
        <div class="app">
          <Shop />
          <Faults />
        </div>
        <div class="log">
          <Pipeline />
          <Releases />
          <LatestRecords />
          <section id="records" class="card" aria-label="Log viewer">
            {h('logspool-viewer', null)}
          </section>
        </div>
        <p id="toast" role="status">
          {toastText.get() || null}
        </p>
      </main>
    </>
  );
}

startLogging();
defineViewer();
openShop();
render(<Playground />, document.getElementById('playground') as HTMLElement);
void watchGauges();
void watchTeam();
