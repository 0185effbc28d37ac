import { useRef } from 'preact/hooks';
import { hex } from '../../../firmware/hex';
import { cellText } from '../../field-text';
import { live } from '../store';
import type { ControlProps } from './operate';

/** A dump, and a field that takes an address and values. A click on a cell fills the field in. */
export function Memory({ control: { label, bits, rows }, operate }: ControlProps<'memory'>) {
  const field = useRef<HTMLInputElement>(null);
  const digits = hex(rows.at(-1)?.address ?? 0, 2).length;
  const edit = (address: number, cell: number) => {
    const input = field.current;
    if (!input) return;
    input.value = `${hex(address, digits)}: ${cellText(cell, bits)}`;
    input.focus();
    input.setSelectionRange(input.value.indexOf(' ') + 1, input.value.length);
  };
  return (
    <div class="memory-editor">
      <div class="memory-rows mono">
        {rows.map(({ address, cells }) => (
          <div>
            <b>{hex(address, digits)}</b>
            {cells.map((cell, n) => (
              <span
                class={cell === 2 ** bits - 1 ? 'erased' : undefined}
                title={`${hex(address + n, digits)}H`}
                onClick={() => edit(address + n, cell)}
              >
                {cellText(cell, bits)}
              </span>
            ))}
          </div>
        ))}
      </div>
      {live && (
        <input
          ref={field}
          aria-label={label}
          placeholder="Click a cell, or type as in 10: 41 42"
          spellcheck={false}
          onKeyDown={async ({ key, currentTarget: input }) => {
            if (key === 'Escape') input.blur();
            if (key !== 'Enter') return;
            const text = input.value;
            if ((await operate(text)) && input.value === text) input.value = '';
          }}
        />
      )}
    </div>
  );
}
