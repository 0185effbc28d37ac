import { expect, test } from 'vitest';
import { withVisibleControls } from './format';

test('a control character is spelt out, unless it lays the text out', () => {
  expect(withVisibleControls('\x13A\tµ\x00\x9f\r\n')).toBe('\\x13A\tµ\\x00\\x9F\r\n');
});
