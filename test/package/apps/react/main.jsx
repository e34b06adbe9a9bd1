import { StrictMode, useEffect } from 'react';
import { createRoot } from 'react-dom/client';
import { exercise, setUpLogging } from '../exercise.js';

setUpLogging();

function App() {
  useEffect(() => {
    globalThis.exercise = exercise;
  }, []);
  return <h1>Shop</h1>;
}

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
