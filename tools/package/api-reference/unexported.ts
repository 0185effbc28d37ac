import {
  Comment,
  CommentTag,
  makeRecursiveVisitor,
  ReflectionKind,
  TypeScript as ts,
  type Context,
  type DeclarationReflection,
  type ReferenceType,
  type Reflection,
  type SomeType,
} from 'typedoc';

const GROUP = 'Types that are not exported';
const TYPE = ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias;

export const isUnexported = (item: Reflection) => item.comment?.getTag('@group')?.content[0].text === GROUP;

/** The named types that a declaration and its members mention. */
function referencesIn(item: Reflection): ReferenceType[] {
  const found: ReferenceType[] = [];
  const visitor = makeRecursiveVisitor({ reference: (type) => void found.push(type) });
  const walk = (child: Reflection): undefined => {
    const { type, extendedTypes = [] } = child as { type?: SomeType; extendedTypes?: SomeType[] };
    for (const mentioned of [type, ...extendedTypes]) mentioned?.visit(visitor);
    child.traverse(walk);
  };
  walk(item);
  return found;
}

function symbolOf(context: Context, { reflection, symbolId, refersToTypeParameter }: ReferenceType) {
  if (reflection || refersToTypeParameter || symbolId?.packageName !== 'pinwave') return undefined;
  const file = context.program.getSourceFile(symbolId.fileName ?? '');
  return file && context.checker.resolveName(symbolId.qualifiedName, file, TYPE, true);
}

function addTo(module: DeclarationReflection, context: Context): void {
  const queue = [...(module.children ?? [])];
  for (const item of queue) {
    for (const reference of referencesIn(item)) {
      const symbol = symbolOf(context, reference);
      if (!symbol) continue;
      context.converter.convertSymbol(context.withScope(module), symbol);
      const added = context.getReflectionFromSymbol(symbol);
      if (!added?.isDeclaration()) continue;
      added.comment ??= new Comment();
      added.comment.blockTags.push(new CommentTag('@group', [{ kind: 'text', text: GROUP }]));
      queue.push(added);
    }
  }
  // The augmentation of vitest's own namespace says nothing that the matchers' interface does not.
  for (const namespace of module.getChildrenByKind(ReflectionKind.Namespace))
    context.project.removeReflection(namespace);
}

/** Lists the types that users meet through the exports, such as a method's options, without our exporting them. */
export function addUnexportedTypes(context: Context): void {
  context.setActiveProgram(context.programs[0]);
  for (const module of context.project.children ?? []) addTo(module, context);
  context.setActiveProgram(undefined);
}
