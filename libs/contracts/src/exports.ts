/** The forms in which other programs take a result. `name` is that of the download. */
export const EXPORTS = {
  bagls: { label: 'Frames and masks in the BAGLS layout', name: 'bagls.zip' },
  hdf5: { label: 'Masks as HDF5', name: 'masks.h5' },
  textgrid: { label: 'Cycles as a Praat TextGrid', name: 'cycles.TextGrid' },
  pointprocess: { label: 'Cycles as a Praat PointProcess', name: 'cycles.PointProcess' },
  openhsv: { label: "All in OpenHSV's layout, which names the patient", name: 'openhsv.zip' },
} as const;
export type ExportFormat = keyof typeof EXPORTS;
