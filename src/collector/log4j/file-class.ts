import { resolve } from 'node:path';
import { rulesOf } from '../../appenders/policies/policy.js';
import { layoutOf } from '../../log4j/build-layout.js';
import { filePlanOf } from '../../log4j/file-plan.js';
import type { Component } from '../../log4j/model.js';
import type { Settings } from '../../log4j/settings.js';
import { storeName } from '../../log4j/store-name.js';
import type { Destination } from '../delivery/destination.js';
import { rollingDestination } from '../destinations/file/file.js';

const PATH_OPTIONS = ['file', 'activefilename', 'filenamepattern', 'backupfilestopath', 'pattern'];

/** The plan's names are made for a browser's store. This gives one its leading `/` or `../` back. */
function toPath(name: string, component: Component): string {
  const policies = component.children.filter(({ role }) => role === 'rollingpolicy');
  const paths = [component, ...policies.map((child) => child.component)].flatMap(({ params }) =>
    PATH_OPTIONS.flatMap((option) => params.get(option)?.value.trim() ?? []),
  );
  const origin =
    paths.find((path) => storeName(path) === name) ??
    paths.findLast((path) => name.startsWith(storeName(path).replace(/%.*/s, '')));
  if (!origin) return resolve(name);
  return resolve(
    origin,
    ...storeName(origin)
      .split('/')
      .map(() => '..'),
    name,
  );
}

/** Any of log4j's appenders that write a file. */
export function fileClass(settings: Settings): Destination | undefined {
  const plan = filePlanOf(settings);
  if (!plan) return undefined;
  if (!plan.append || plan.rollAtStart)
    settings.warn('the collector always appends, so that a restart loses nothing', 'Append');
  const rules = rulesOf(plan.file, plan.trigger, plan.naming);
  rules.file = toPath(rules.file, settings.component);
  rules.fileNamePattern &&= toPath(rules.fileNamePattern, settings.component);
  return {
    name: 'file',
    ...rollingDestination(rules, layoutOf(settings), plan.trigger?.rollsBefore),
  };
}
