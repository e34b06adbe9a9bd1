import { useEffect, useLayoutEffect, useState } from 'react';

const FIRST_PAGE = Number(location.hash.slice(1)); // release 2

export function EffectLoop() {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    setWidth(width + 1);
  });
  return <p>{width}</p>;
}

export function RenderLoop() {
  const [count, setCount] = useState(0);
  setCount(count + 1);
  return <p>{count}</p>;
}

export function Pager() {
  const [page, setPage] = useState(0); // release 1
  const [page, setPage] = useState(FIRST_PAGE); // release 2
  return <button onClick={setPage(page + 1)}>Next</button>;
}

export function LateHook() {
  const [isReady, setReady] = useState(false);
  useEffect(() => setReady(true), []);
  if (!isReady) return null;
  const [name] = useState('Ann');
  return <p>{name}</p>;
}
