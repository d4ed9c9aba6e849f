import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inLabel, inNotification } from '../../src/plain-text';

test('a file name makes no icon', () => {
  assert.equal(inLabel('$(bug).dat + $5.dat'), '\\$(bug).dat + $5.dat');
});

test('a message makes no link', () => {
  assert.equal(inNotification("km['a'] [x](command:y)"), "km['a'] [x] (command:y)");
});
