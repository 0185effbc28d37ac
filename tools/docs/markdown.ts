/** A Markdown table. The first row is the heading. */
export const table = (rows: readonly (readonly string[])[]): string =>
  [rows[0], rows[0].map(() => '-'), ...rows.slice(1)].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

export const code = (text: string): string => `\`${text}\``;

export const assembly = (source: string): string => `\`\`\`asm${source}\n\`\`\``;
