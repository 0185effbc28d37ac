export { LcdGlass, type LcdGlassOptions } from './glass';
export type { Panel, PanelCell, PanelCharacter } from './panel';
export { fourteenSegmentPanel, sevenSegmentPanel, withIcons } from './panels';
