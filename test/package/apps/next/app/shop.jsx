'use client';
import { session } from 'logspool';
import { captureErrors } from 'logspool/capture';
import { defineViewer } from 'logspool/viewer';
import { useEffect } from 'react';
import { exercise, setUpLogging } from '../../exercise.js';

// These run on the server too.
setUpLogging();
captureErrors();
defineViewer();

export default function Shop() {
  useEffect(() => {
    document.title = session.id;
    globalThis.exercise = exercise;
  }, []);
  return <h1>Shop</h1>;
}
