/** `classes('row', { current: true })` */
export const classes = (always: string, sometimes: Record<string, unknown>): string =>
  [always, ...Object.keys(sometimes).filter((name) => sometimes[name])].join(' ');
