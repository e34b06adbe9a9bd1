import { getLogger } from 'logspool';
import { createApp } from 'vue';
import { nextTask, offerBugs } from '../shared/harness.js';
import { loaded } from '../shared/server.js';
import Editor from './Editor.vue';
import Note from './Note.vue';
import NoteList from './NoteList.vue';
import * as notes from './notes.js';

/** `act` does what a user would. With no handler, Vue prints the error to the console. */
const mount =
  (component, props, act, hasHandler = true) =>
  async (host) => {
    const app = createApp(component, props);
    if (hasHandler) {
      app.config.errorHandler = (error, _, where) =>
        getLogger('vue').error('component failed', { where }, error);
    }
    app.mount(host);
    await nextTask();
    act?.(host);
  };

const click = (id) => (host) => host.querySelector(`#${id}`).click();
const type = (host) => host.querySelector('input').dispatchEvent(new Event('input'));
const note = loaded({ title: 'Milk', author: { name: 'Ann' } });

offerBugs('vue', {
  template: mount(Note, { note: loaded({ title: 'Milk' }) }),
  'list template': mount(NoteList, { notes: loaded([{ title: 'Milk' }]) }),
  computed: mount(Note, { note, showsTags: true }),
  'unhandled hook': mount(NoteList, { notes: [], scrolls: true }, undefined, false),
  'v-model': mount(Editor, { note }, type),
  'inline handler': mount(Editor, { note }, click('share')),
  watcher: mount(Editor, { note }, click('rename')),
  'async handler': mount(Editor, { note }, click('save')),
  'missing global': mount(Editor, { note }, click('track')),
  'circular json': () => notes.backUp(loaded(note)),
  'bad url': () => notes.hostOf(note.title),
  'bad selector': () => notes.find(`#${Date.now()}`),
  'empty reduce': () => notes.longest([]),
  'too early': () => notes.summarise(note),
  'thrown text': () => notes.remove(Date.now()),
  'no title': () => notes.validate(loaded({})),
  'no author': () => notes.validate(loaded({ title: 'Milk' })),
});
