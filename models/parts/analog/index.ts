export { Button } from './button';
export { Resistor } from './resistor';
