import { Converter, TypeScript as ts, UnknownType, type SomeType } from 'typedoc';

function restore(typed: { type?: SomeType } | undefined, declaration: ts.Node | undefined): void {
  const written = (declaration as { type?: ts.TypeNode } | undefined)?.type;
  if (typed && `${typed.type}` === 'number' && written && ts.isTypeReferenceNode(written)) {
    typed.type = new UnknownType(written.getText());
  }
}

/** The compiler reduces `Duration` and `Frequency` to `number`, but their names tell the reader the unit. */
export function keepUnits(converter: Converter): void {
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, item) =>
    restore(item, context.getSymbolFromReflection(item)?.valueDeclaration),
  );
  converter.on(Converter.EVENT_CREATE_SIGNATURE, (_context, signature, declaration) => {
    restore(signature, declaration);
    declaration?.parameters.forEach((parameter, n) => restore(signature.parameters?.[n], parameter));
  });
}
