import { toBytes } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import type { Level } from '../record/level.js';
import type { Component, Param } from './model.js';
import { quoted, reasonOf, type Reporter } from './problems.js';
import { readFlag, readLevel } from './read-value.js';

/**
 * The options of one appender, layout, filter or policy. Names are read in any letter case. A wrong
 * value is warned of and counts as not set, and so is an option that nobody asked for.
 */
export class Settings {
  /** @internal */
  readonly component: Component;
  /** @internal */
  readonly reporter: Reporter;
  private readonly asked = new Set<string>();

  /** @internal */
  constructor(component: Component, reporter: Reporter) {
    this.component = component;
    this.reporter = reporter;
  }

  private param(name: string): Param | undefined {
    this.asked.add(name.toLowerCase());
    return this.component.params.get(name.toLowerCase());
  }

  /** The value as it was written, spaces included. */
  text(name: string): string | undefined {
    return this.param(name)?.value;
  }

  /** The value without the spaces around it, unless nothing else is left. */
  word(name: string): string | undefined {
    return this.text(name)?.trim() || undefined;
  }

  /** `true` or `false`, in any letter case. */
  flag(name: string): boolean | undefined {
    return readFlag(name, this.param(name), this.reporter);
  }

  /** A whole number, which may be below zero. */
  integer(name: string): number | undefined {
    return this.convert(name, 'a whole number', (word) =>
      /^[+-]?\d{1,15}$/.test(word) ? Number(word) : undefined,
    );
  }

  /** A size such as `10MB`, in bytes. */
  size(name: string): number | undefined {
    return this.convert(name, 'a size such as 500KB or 10MB', (word) =>
      /^0+\s*([kmg]b)?$/i.test(word) ? 0 : attempt(() => toBytes(name, word.replace(/\s+/g, ' '))),
    );
  }

  /** An unknown level is DEBUG, as in log4j, or with `null` counts as not set. */
  level(name: string, fallback?: Level | null): Level | undefined {
    const param = this.param(name);
    return param && readLevel(param, this.reporter, fallback);
  }

  /** The value as `read` understands it. It says with undefined that it doesn't. */
  convert<Value>(
    name: string,
    accepted: string,
    read: (word: string) => Value | undefined,
  ): Value | undefined {
    const word = this.text(name)?.trim();
    const value = word === undefined ? word : read(word);
    if (word !== undefined && value === undefined) {
      this.warn(`${name} must be ${accepted}; ${quoted(word)} is ignored`, name);
    }
    return value;
  }

  /** Takes options that have no effect here without a warning. With no names, takes all. */
  accept(...names: string[]): void {
    for (const name of names.length ? names : this.component.params.keys()) this.param(name);
  }

  /** Warns at the line of that option, or of the class. */
  warn(message: string, option = ''): void {
    const { params, line } = this.component;
    this.reporter.warn(params.get(option.toLowerCase())?.line ?? line, message);
  }

  /** @internal The nested components of that role. */
  children(role: string): Component[] {
    this.asked.add(`<${role}>`);
    return this.component.children
      .filter((child) => child.role === role)
      .map((child) => child.component);
  }

  /** @internal Warns of what nobody asked for. */
  finish(): void {
    const { className, params, children } = this.component;
    const owner = quoted(className.replace(/^.*\./, ''));
    for (const [key, { name, line }] of params) {
      if (!this.asked.has(key)) {
        this.reporter.warn(line, `${owner} has no option ${quoted(name)}; it is ignored`);
      }
    }
    for (const { role, component } of children) {
      if (!this.asked.has(`<${role}>`)) {
        this.reporter.warn(component.line, `${owner} takes no ${role}; it is ignored`);
      }
    }
  }
}

/** Makes a product from a component's options. It may throw, or give undefined after a warning. */
export type Factory<Product> = (settings: Settings) => Product | undefined;

/** Runs the factory, and warns of what it threw or left unread. */
export function construct<Product>(
  component: Component,
  reporter: Reporter,
  factory: Factory<Product>,
): Product | undefined {
  const settings = new Settings(component, reporter);
  try {
    const product = factory(settings);
    if (product) settings.finish();
    return product;
  } catch (error) {
    settings.warn(`${quoted(component.className)} is skipped: ${reasonOf(error)}`);
    return undefined;
  }
}
