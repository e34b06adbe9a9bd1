import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Viewer } from '../model/viewer.js';

/** `Frame` provides the viewer, and renders all below it again when that changes. */
export const ViewerContext = createContext<Viewer | undefined>(undefined);

/** The viewer that a component is part of. */
export function useViewer(): Viewer {
  const viewer = useContext(ViewerContext);
  if (!viewer) throw new Error('This component belongs inside the viewer’s Frame.');
  return viewer;
}
