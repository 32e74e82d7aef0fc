import { RESEARCH_NOTICE, type FrameRange } from '@rima/contracts';
import { encodeFile, type DataSet } from './encode.js';
import { filedUnder, type Filing } from './filing.js';
import { uidOf } from './uid.js';

const ENCAPSULATED_PDF = '1.2.840.10008.5.1.4.1.1.104.1';
const VIDEO_ENDOSCOPIC_IMAGE = '1.2.840.10008.5.1.4.1.1.77.1.1.1';
const EXPLICIT_LITTLE_ENDIAN = '1.2.840.10008.1.2.1';
const H264_LEVEL_4_1 = '1.2.840.10008.1.2.4.102';

/** From DICOM's list of endoscopy's regions, CID 4040. */
const LARYNX = { CodeValue: '4596009', CodingSchemeDesignator: 'SCT', CodeMeaning: 'Larynx' };

/** A DICOM file that lacks only its content, so that what is wrong with it shows before that is drawn. */
export interface Instance {
  readonly studyUid: string;
  readonly uid: string;
  readonly encode: (content: Buffer) => Buffer;
}

interface Clip {
  /** Numbered as in the original. */
  readonly frames: FrameRange;
  readonly speed: number;
  readonly outline: boolean;
  readonly captureRate: number | null;
  readonly width: number;
  readonly height: number;
}

/** An archive keeps only one file for a UID, so whatever changes the file changes its UID. */
function instance(
  attributes: DataSet,
  shows: unknown,
  transferSyntax: string,
  holding: (content: Buffer) => DataSet,
): Instance {
  const uid = uidOf('instance', attributes, shows);
  return {
    studyUid: String(attributes.StudyInstanceUID),
    uid,
    encode: (content) =>
      encodeFile({ ...attributes, ...holding(content), SOPInstanceUID: uid }, transferSyntax),
  };
}

/** PS3.3 §A.45.1. @param shows All that the page is drawn from. */
export function pdfInstance(filing: Filing, shows: unknown): Instance {
  const title = filing.analysis.hasVideo
    ? 'High-speed videoendoscopy of the larynx'
    : 'Acoustic analysis of the voice';
  const attributes = {
    ...filedUnder(filing, 'Report'),
    SOPClassUID: ENCAPSULATED_PDF,
    Modality: 'DOC',
    ConversionType: 'WSD',
    InstanceNumber: 1,
    AcquisitionDateTime: '',
    BurnedInAnnotation: 'YES',
    DocumentTitle: `${title} (research use only)`,
    ConceptNameCodeSequence: [],
    VerificationFlag: 'UNVERIFIED',
    MIMETypeOfEncapsulatedDocument: 'application/pdf',
  };
  return instance(attributes, shows, EXPLICIT_LITTLE_ENDIAN, (pdf) => ({
    EncapsulatedDocument: pdf,
    EncapsulatedDocumentLength: pdf.length,
  }));
}

/** DICOM wants an even length. An MP4 box that readers skip gives it, and leaves a well-formed file. */
const ODD_BOX = Buffer.from('\0\0\0\x09free\0', 'latin1');

/** PS3.3 §A.32.5, for H.264 in MP4 as PS3.5 §8.2.7 has it. Its frame time is that of the slow motion. */
export function videoInstance(filing: Filing, clip: Clip): Instance {
  const { frames, speed, captureRate } = clip;
  const derivation =
    `Slow motion of frames ${frames.start} to ${frames.end - 1}, filmed at ` +
    `${captureRate ? `${captureRate} frames a second` : 'an unknown rate'} and shown at ${speed}. ` +
    `Rescaled${clip.outline ? ', with the outline of the glottis' : ''}.`;
  const attributes = {
    ...filedUnder(filing, 'Clip'),
    SOPClassUID: VIDEO_ENDOSCOPIC_IMAGE,
    Modality: 'ES',
    BodyPartExamined: 'LARYNX',
    AnatomicRegionSequence: [LARYNX],
    AcquisitionContextSequence: [],
    InstanceNumber: frames.start + 1,
    PatientOrientation: '',
    ImageType: 'DERIVED\\SECONDARY',
    DerivationDescription: derivation,
    ImageComments: RESEARCH_NOTICE,
    BurnedInAnnotation: 'NO',
    LossyImageCompression: '01',
    LossyImageCompressionMethod: 'ISO_14496_10',

    NumberOfFrames: frames.end - frames.start,
    FrameIncrementPointer: 'FrameTime',
    FrameTime: Number((1000 / speed).toFixed(6)),
    CineRate: Math.round(speed),
    RecommendedDisplayFrameRate: Math.round(speed),

    Rows: clip.height,
    Columns: clip.width,
    SamplesPerPixel: 3,
    PhotometricInterpretation: 'YBR_PARTIAL_420',
    PlanarConfiguration: 0,
    BitsAllocated: 8,
    BitsStored: 8,
    HighBit: 7,
    PixelRepresentation: 0,
  };
  return instance(attributes, null, H264_LEVEL_4_1, (mp4) => ({
    PixelData: mp4.length % 2 ? Buffer.concat([mp4, ODD_BOX]) : mp4,
  }));
}
