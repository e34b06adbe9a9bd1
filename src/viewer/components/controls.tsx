// The small parts that every page is made of.
import {
  type ButtonHTMLAttributes,
  type ComponentChildren,
  Fragment,
  type InputHTMLAttributes,
  type VNode,
} from 'preact';
import { classes } from './format.js';
import { Icon, type IconName } from './icon.js';

type ButtonProps = ButtonHTMLAttributes<HTMLButtonElement>;

/** The props of a component that only wraps its children. */
export interface Parent {
  children?: ComponentChildren;
}

/** A name and its value. */
export type Fact = [name: string, value: ComponentChildren];

/** One of the values of a select. */
export interface Choice {
  value: string;
  label: string;
}

/** A button that shows only an icon. */
export function IconButton(props: ButtonProps & { icon: IconName; label: string }): VNode {
  const { icon, label, class: more, ...rest } = props;
  return (
    <button
      type="button"
      class={classes('icon-button', more)}
      aria-label={label}
      title={label}
      {...rest}
    >
      <Icon name={icon} />
    </button>
  );
}

/** A button with a label, which a narrow screen may hide if there is an icon. */
export function Button(props: ButtonProps & { icon?: IconName }): VNode {
  const { icon, children, class: more, ...rest } = props;
  return (
    <button type="button" class={classes('button', more)} {...rest}>
      {icon && <Icon name={icon} />}
      <span class="label">{children}</span>
    </button>
  );
}

/** A button that looks like a link. */
export function LinkButton(props: ButtonProps): VNode {
  return <button type="button" class="link" {...props} />;
}

/** A field for a line of text that is no prose. */
export function TextField({ label, ...rest }: InputHTMLAttributes & { label: string }): VNode {
  return (
    <input aria-label={label} spellcheck={false} autocapitalize="off" maxLength={1000} {...rest} />
  );
}

interface SelectProps {
  label: string;
  choices: readonly Choice[];
  value: string;
  onChoose(value: string): void;
}

/** A list to choose one value from. */
export function Select({ label, choices, value, onChoose }: SelectProps): VNode {
  return (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => onChoose(event.currentTarget.value)}
    >
      {choices.map((choice) => (
        <option key={choice.value} value={choice.value}>
          {choice.label}
        </option>
      ))}
    </select>
  );
}

/** A filter in force, which a click removes. */
export function FilterTag({ label, onRemove }: { label: string; onRemove(): void }): VNode {
  return (
    <button
      type="button"
      class="chip tag"
      aria-label={`Remove the filter ${label}`}
      onClick={onRemove}
    >
      <span>{label}</span>
      <Icon name="close" />
    </button>
  );
}

/** Names and their values. Those without a value are left out. */
export function Facts({ facts }: { facts: Fact[] }): VNode {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}

/** A small, quiet remark. */
export function Hint({ children }: Parent): VNode {
  return <p class="hint">{children}</p>;
}

/** A titled box. */
export function Card({ title, children }: Parent & { title: string }): VNode {
  return (
    <div class="card">
      <h3>{title}</h3>
      {children}
    </div>
  );
}

/** A bar above the content. Its children are its buttons. */
export function Notice({
  tone,
  text,
  children,
}: Parent & { tone: 'warn' | 'info'; text: string }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'warn' ? 'alert' : 'status'}>
      <Icon name={tone === 'warn' ? 'alert' : 'info'} />
      <span>{text}</span>
      {children}
    </div>
  );
}

interface EmptyStateProps extends Parent {
  icon: IconName;
  title: string;
  text: ComponentChildren;
}

/** What stands in the middle of a page that has nothing to list. Its children are its buttons. */
export function EmptyState({ icon, title, text, children }: EmptyStateProps): VNode {
  return (
    <div key={icon} class={`blank ${icon}`} role={icon === 'alert' ? 'alert' : 'status'}>
      <span class="badge">
        <Icon name={icon} />
      </span>
      <h2>{title}</h2>
      <p>{text}</p>
      <div class="actions">{children}</div>
    </div>
  );
}
