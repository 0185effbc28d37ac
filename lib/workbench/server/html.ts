import { createHash } from 'node:crypto';
import type { Update } from '../protocol';
import { loadPageBundle } from './page-bundle';

const hashOf = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** The whole page in one file, and the policy that lets only its own script run. With data, it is a report. */
export async function renderPage(report?: Update): Promise<{ html: string; policy: string }> {
  const { script, style } = await loadPageBundle();
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'img-src data:',
    `connect-src ${report ? "'none'" : "'self'"}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
  const data = report && JSON.stringify(report).replaceAll('<', '\\u003c');
  const html = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Pinwave</title>
<link rel="icon" href="data:,">
<style>${style}</style>
<body>
${data ? `<script type="application/json" id="report">${data}</script>` : ''}
<script>${script}</script>
</body>
</html>
`;
  return { html, policy };
}
