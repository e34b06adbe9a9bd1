import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';

const HEIGHT = 170;
/** The room that a label of the horizontal axis needs for each letter, its margin included. */
const LETTER_WIDTH = 9;

/** One line, or one set of bars. `tone` is the class that gives its colour. */
export interface Series {
  label: string;
  tone: 'error' | 'crash' | 'info' | 'good' | 'warn';
  values: (number | null)[];
}

interface ChartProps {
  /** What it shows, for a screen reader. */
  label: string;
  /** The name of each step along the horizontal axis, and what those steps are. */
  steps: string[];
  stepLabel: string;
  series: Series[];
  format(value: number): string;
  /** Bars from zero, in place of lines. */
  isBars?: boolean;
  /** No value can be larger. */
  max?: number;
}

/** A canvas needs a colour's value, where the theme has variables. */
function colourOf(host: Element, variable: string, tone = ''): string {
  const probe = host.appendChild(Object.assign(document.createElement('i'), { className: tone }));
  probe.style.color = `var(${variable})`;
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

function optionsOf(host: Element, props: ChartProps): uPlot.Options {
  const { steps, stepLabel, series, format, isBars, max = Infinity } = props;
  const line = { stroke: () => colourOf(host, '--line'), width: 1 };
  const axis = { stroke: () => colourOf(host, '--soft'), grid: line, ticks: { show: false } };
  const stepAt = (index: number | null): string => steps[index ?? steps.length - 1] ?? '';
  return {
    width: host.clientWidth,
    height: HEIGHT,
    cursor: { y: false, drag: { x: false } },
    scales: {
      x: { time: false, range: [-0.5, steps.length - 0.5] },
      y: {
        range(_, lowest, highest) {
          const [from, to] = uPlot.rangeNum(isBars ? 0 : lowest, highest, 0.15, true);
          return [Math.max(from ?? 0, 0), Math.min(to ?? 1, max)];
        },
      },
    },
    axes: [
      {
        ...axis,
        grid: { show: false },
        size: 28,
        space: LETTER_WIDTH * Math.max(...steps.map(({ length }) => length)),
        incrs: [1, 2, 3, 5, 10, 20, 50, 100],
        values: (_, indexes) => indexes.map(stepAt),
      },
      {
        ...axis,
        size: 56,
        values: (_, values) => values.map((value) => (isBars && value % 1 ? '' : format(value))),
      },
    ],
    series: [
      { label: stepLabel, value: (_, index) => stepAt(index) },
      ...series.map(({ label, tone, values }): uPlot.Series => {
        const colour = (): string => colourOf(host, '--fill', tone);
        // With no pointer over it, the legend tells of the last step.
        const value: uPlot.Series.Value = (_, __, ___, index) => {
          const shown = values[index ?? values.length - 1];
          return shown == null ? '–' : format(shown);
        };
        const shape = isBars
          ? {
              fill: colour,
              paths: uPlot.paths.bars?.({ size: [0.75, 40] }),
              points: { show: false },
            }
          : { width: 2, points: { show: true, size: 6, fill: colour } };
        return { label, value, stroke: colour, ...shape };
      }),
    ],
  };
}

/** A chart that is as wide as its parent, in the theme's colours. */
export function Chart(props: ChartProps): VNode {
  const { label, steps, series } = props;
  const ref = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const host = ref.current as HTMLDivElement;
    const columns = series.map(({ values }) => values);
    const plot = new uPlot(optionsOf(host, props), [[...steps.keys()], ...columns], host);
    const resizer = new ResizeObserver(() =>
      plot.setSize({ width: host.clientWidth, height: HEIGHT }),
    );
    const theme = matchMedia('(prefers-color-scheme: dark)');
    resizer.observe(host);
    theme.onchange = () => plot.redraw();
    return () => {
      theme.onchange = null;
      resizer.disconnect();
      plot.destroy();
    };
  }, [JSON.stringify([steps, series])]);
  return <div class="graph" role="img" aria-label={label} ref={ref} />;
}
