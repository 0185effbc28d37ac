import { expect, test } from 'vitest';
import { decodeText } from './text';

test.each([
  ['UTF-8', '; \xc3\xa9t\xc3\xa9', '; été'],
  ['Latin-1', '; \xe9t\xe9 5 \xb5s', '; été 5 µs'],
  ['Latin-1 that is also valid Shift-JIS', '; Z\xe4hler', '; Zähler'],
  ['Shift-JIS with a backslash as a second byte', '; \x95\x5c\x8e\xa6\r\nNOP\r\n\x1a', '; 表示\nNOP\n'],
  ['mixed line ends', 'a\rb\r\nc\nd', 'a\nb\nc\nd'],
])('%s', (_, bytes, text) => expect(decodeText(Buffer.from(bytes, 'latin1'))).toBe(text));
