// One line for each signature, so that the pages read well as plain text and a search finds a member with its comment.
import {
  ReflectionKind,
  type DeclarationReflection,
  type Reflection,
  type SignatureReflection,
  type SomeType,
  type TypeParameterReflection,
} from 'typedoc';
import { MarkdownTheme, type MarkdownPageEvent, type MarkdownThemeContext } from 'typedoc-plugin-markdown';

const oneLine = (text: string) => text.replace(/\s+/g, ' ').trim();
const code = (text: string) => (text.includes('`') ? `\`\` ${oneLine(text)} \`\`` : `\`${oneLine(text)}\``);
const optional = ({ flags }: Reflection) => (flags.isOptional ? '?' : '');

function typeParameters(list: readonly TypeParameterReflection[] = []): string {
  const names = list.map(({ name, type }) => (type ? `${name} extends ${type}` : name));
  return names.length > 0 ? `<${names.join(', ')}>` : '';
}

function modifiers({ flags }: Reflection): string {
  const words = [
    flags.isProtected && 'protected',
    flags.isStatic && 'static',
    flags.isAbstract && 'abstract',
  ];
  return words.map((word) => (word ? `${word} ` : '')).join('');
}

function call(owner: DeclarationReflection, signature: SignatureReflection): string {
  const parameters = (signature.parameters ?? []).map((parameter) => {
    const { flags, name, type, defaultValue } = parameter;
    const shownName = name === '__namedParameters' ? 'options' : name;
    return `${flags.isRest ? '...' : ''}${shownName}${defaultValue ? '?' : optional(parameter)}: ${type}`;
  });
  const list = `(${parameters.join(', ')})`;
  if (owner.kindOf(ReflectionKind.Constructor)) return `new ${owner.parent?.name}${list}`;
  return `${owner.name}${optional(owner)}${typeParameters(signature.typeParameters)}${list}: ${signature.type}`;
}

const partsOf = (type?: SomeType): (SomeType | undefined)[] =>
  type?.type === 'intersection' || type?.type === 'union' ? type.types.flatMap(partsOf) : [type];

/** The members of a class, an interface or an object type, without those that a listed base has. */
function membersOf(item: DeclarationReflection): DeclarationReflection[] {
  const types = partsOf(item.type);
  const owners = [item, ...types.flatMap((type) => (type?.type === 'reflection' ? type.declaration : []))];
  return owners
    .flatMap(({ children = [] }) => children)
    .filter((member) => member.kindOf(ReflectionKind.Constructor) || !isListedInBase(member, item));
}

function isListedInBase(member: DeclarationReflection, item: DeclarationReflection): boolean {
  const source = (member.inheritedFrom ?? (member.signatures && member.overwrites))?.reflection;
  return source !== undefined && source.parent !== item;
}

/** A class, an interface or a plain object type is a list of members. Any other type is given as it is written. */
const isSpeltOut = ({ type }: DeclarationReflection) =>
  type !== undefined && !(type.type === 'reflection' && type.declaration.children);

const signaturesOf = ({ signatures, type }: DeclarationReflection) =>
  signatures ?? (type?.type === 'reflection' ? type.declaration.signatures : undefined);

class Writer {
  constructor(private readonly context: MarkdownThemeContext) {}

  export(item: DeclarationReflection): string {
    if (item.isReference()) return `The same as ${this.link(item.getTargetReflectionDeep())}.`;
    if (item.kindOf(ReflectionKind.Function)) return this.lines(item).join('\n\n');
    const members = membersOf(item)
      .filter((member) => !isSpeltOut(item) || this.hasComment(member))
      .flatMap((member) => this.listItems(member));
    return [this.declaration(item), this.comment(item), this.bases(item), members.join('\n')]
      .filter(Boolean)
      .join('\n\n');
  }

  private declaration(item: DeclarationReflection): string {
    const name = item.name + typeParameters(item.typeParameters);
    if (!isSpeltOut(item)) return name === item.name ? '' : code(name);
    return code(`${name}${item.kindOf(ReflectionKind.TypeAlias) ? ' =' : ':'} ${item.type}`);
  }

  private bases({ extendedTypes = [] }: DeclarationReflection): string {
    const bases = extendedTypes.map((type) =>
      type.type === 'reference' && type.reflection ? this.link(type.reflection) : code(`${type}`),
    );
    return bases.length > 0 ? `Extends ${bases.join(' and ')}.` : '';
  }

  /** The keys of an object type get lines of their own if they have a comment. */
  private listItems(member: DeclarationReflection): string[] {
    const keys = membersOf(member).filter((key) => this.hasComment(key));
    return [
      ...this.lines(member).map((line) => `- ${oneLine(line)}`),
      ...keys.flatMap((key) => this.listItems(key)).map((line) => `  ${line}`),
    ];
  }

  private lines(item: DeclarationReflection): string[] {
    const line = (text: string, described: Reflection) =>
      `${code(modifiers(item) + text)}\n\n${this.comment(described) || this.comment(item)}`.trim();
    const signatures = signaturesOf(item);
    if (signatures) return signatures.map((signature) => line(call(item, signature), signature));
    const typed = item.getSignature ?? item;
    const isReadonly = item.flags.isReadonly || (item.getSignature && !item.setSignature);
    const readonly = isReadonly && item.parent?.kindOf(ReflectionKind.Class) ? 'readonly ' : '';
    return [line(`${readonly}${item.name}${optional(item)}: ${typed.type}`, typed)];
  }

  private hasComment(item: DeclarationReflection): boolean {
    return [item, ...(signaturesOf(item) ?? [])].some((described) => this.comment(described));
  }

  /** Members have no headings to link to, so a link in a comment keeps only its text. */
  private comment({ comment }: Reflection): string {
    const text = comment ? this.context.partials.comment(comment) : '';
    return text.replace(/\[([^\]]+)\]\((?!https?:)[^)]*\)/g, '$1').trim();
  }

  /** TypeDoc numbers an anchor if a member has the same name, but here only the type has a heading. */
  private link(target: Reflection): string {
    return `[${code(target.name)}](${this.context.urlTo(target).replace(/-\d+$/, '')})`;
  }
}

export class CompactTheme extends MarkdownTheme {
  override getRenderContext(page: MarkdownPageEvent<Reflection>): MarkdownThemeContext {
    const context = super.getRenderContext(page);
    const writer = new Writer(context);
    const { member } = context.partials;
    context.partials.member = (item, options) =>
      item.parent?.kindOf(ReflectionKind.Module) ? writer.export(item) : member(item, options);
    return context;
  }

  override render(page: MarkdownPageEvent): string {
    return super.render(page).replaceAll('\n***\n\n', '\n');
  }
}
