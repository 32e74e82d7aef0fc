// Ids are stored and exported, so none may be renamed or removed.

export const SEXES = { female: 'Female', male: 'Male', other: 'Other' } as const;

export const TASK_NAMES = {
  'sustained-habitual': 'Sustained vowel, habitual',
  'sustained-high': 'Sustained vowel, high',
  'sustained-low': 'Sustained vowel, low',
  'sustained-loud': 'Sustained vowel, loud',
  'sustained-soft': 'Sustained vowel, soft',
  onset: 'Voice onset',
  glide: 'Pitch glide',
  other: 'Other task',
} as const;
export type VoiceTask = keyof typeof TASK_NAMES;

/** A fixed list, so that sites can be compared and an export needs no free text. */
export const DIAGNOSES = {
  healthy: 'Healthy voice',
  nodules: 'Nodules',
  polyp: 'Polyp',
  cyst: 'Cyst',
  'reinke-oedema': "Reinke's oedema",
  'sulcus-or-scar': 'Sulcus or scar',
  granuloma: 'Granuloma',
  papilloma: 'Papilloma',
  leukoplakia: 'Leukoplakia or dysplasia',
  carcinoma: 'Carcinoma',
  laryngitis: 'Laryngitis',
  'paralysis-left': 'Paralysis or paresis, left',
  'paralysis-right': 'Paralysis or paresis, right',
  atrophy: 'Atrophy',
  'muscle-tension': 'Muscle tension dysphonia',
  dystonia: 'Laryngeal dystonia',
  tremor: 'Voice tremor',
  other: 'Other diagnosis',
} as const;
export type Diagnosis = keyof typeof DIAGNOSES;

export const INTERVENTIONS = {
  surgery: 'Surgery',
  therapy: 'Voice therapy',
  injection: 'Injection',
  medication: 'Medication',
  other: 'Other intervention',
} as const;
