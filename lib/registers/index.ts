export { Bus, type AddressRange, type BusFault } from './bus';
export { declareRegister, type Access, type FieldDeclaration, type RegisterDeclaration } from './declaration';
export type { Field } from './field';
export { Peripheral } from './peripheral';
export type { Register, RegisterHooks } from './register';
