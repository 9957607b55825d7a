export const FINDINGS_VIEW = 'plumbline.findings';
export const SESSIONS_VIEW = 'plumbline.sessions';
export const MODES_VIEW = 'plumbline.modes';
export const CHECKPOINTS_VIEW = 'plumbline.checkpoints';
