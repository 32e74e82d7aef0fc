// Explicit VR, little endian: DICOM PS3.5 §7, and the file's head of PS3.10 §7.

const TAGS = {
  FileMetaInformationGroupLength: [0x00020000, 'UL'],
  FileMetaInformationVersion: [0x00020001, 'OB'],
  MediaStorageSOPClassUID: [0x00020002, 'UI'],
  MediaStorageSOPInstanceUID: [0x00020003, 'UI'],
  TransferSyntaxUID: [0x00020010, 'UI'],
  ImplementationClassUID: [0x00020012, 'UI'],
  ImplementationVersionName: [0x00020013, 'SH'],
  SpecificCharacterSet: [0x00080005, 'CS'],
  ImageType: [0x00080008, 'CS'],
  SOPClassUID: [0x00080016, 'UI'],
  SOPInstanceUID: [0x00080018, 'UI'],
  StudyDate: [0x00080020, 'DA'],
  ContentDate: [0x00080023, 'DA'],
  AcquisitionDateTime: [0x0008002a, 'DT'],
  StudyTime: [0x00080030, 'TM'],
  ContentTime: [0x00080033, 'TM'],
  AccessionNumber: [0x00080050, 'SH'],
  Modality: [0x00080060, 'CS'],
  ConversionType: [0x00080064, 'CS'],
  Manufacturer: [0x00080070, 'LO'],
  InstitutionName: [0x00080080, 'LO'],
  ReferringPhysicianName: [0x00080090, 'PN'],
  CodeValue: [0x00080100, 'SH'],
  CodingSchemeDesignator: [0x00080102, 'SH'],
  CodeMeaning: [0x00080104, 'LO'],
  TimezoneOffsetFromUTC: [0x00080201, 'SH'],
  StudyDescription: [0x00081030, 'LO'],
  SeriesDescription: [0x0008103e, 'LO'],
  DerivationDescription: [0x00082111, 'ST'],
  RecommendedDisplayFrameRate: [0x00082144, 'IS'],
  AnatomicRegionSequence: [0x00082218, 'SQ'],
  PatientName: [0x00100010, 'PN'],
  PatientID: [0x00100020, 'LO'],
  IssuerOfPatientID: [0x00100021, 'LO'],
  PatientBirthDate: [0x00100030, 'DA'],
  PatientSex: [0x00100040, 'CS'],
  QualityControlSubject: [0x00100200, 'CS'],
  BodyPartExamined: [0x00180015, 'CS'],
  CineRate: [0x00180040, 'IS'],
  SoftwareVersions: [0x00181020, 'LO'],
  FrameTime: [0x00181063, 'DS'],
  StudyInstanceUID: [0x0020000d, 'UI'],
  SeriesInstanceUID: [0x0020000e, 'UI'],
  StudyID: [0x00200010, 'SH'],
  SeriesNumber: [0x00200011, 'IS'],
  InstanceNumber: [0x00200013, 'IS'],
  PatientOrientation: [0x00200020, 'CS'],
  ImageComments: [0x00204000, 'LT'],
  SamplesPerPixel: [0x00280002, 'US'],
  PhotometricInterpretation: [0x00280004, 'CS'],
  PlanarConfiguration: [0x00280006, 'US'],
  NumberOfFrames: [0x00280008, 'IS'],
  FrameIncrementPointer: [0x00280009, 'AT'],
  Rows: [0x00280010, 'US'],
  Columns: [0x00280011, 'US'],
  BitsAllocated: [0x00280100, 'US'],
  BitsStored: [0x00280101, 'US'],
  HighBit: [0x00280102, 'US'],
  PixelRepresentation: [0x00280103, 'US'],
  BurnedInAnnotation: [0x00280301, 'CS'],
  LossyImageCompression: [0x00282110, 'CS'],
  LossyImageCompressionMethod: [0x00282114, 'CS'],
  AcquisitionContextSequence: [0x00400555, 'SQ'],
  ConceptNameCodeSequence: [0x0040a043, 'SQ'],
  VerificationFlag: [0x0040a493, 'CS'],
  DocumentTitle: [0x00420010, 'ST'],
  EncapsulatedDocument: [0x00420011, 'OB'],
  MIMETypeOfEncapsulatedDocument: [0x00420012, 'LO'],
  EncapsulatedDocumentLength: [0x00420015, 'UL'],
  PixelData: [0x7fe00010, 'OB'],
} as const;

type Keyword = keyof typeof TAGS;
type Value = string | number | Buffer | readonly DataSet[];

/** An empty text is an empty attribute, and undefined is none. `PixelData` is one compressed stream. */
export type DataSet = { readonly [Name in Keyword]?: Value };

const [ITEM, SEQUENCE_END, UNDEFINED_LENGTH] = [0xfffee000, 0xfffee0dd, 0xffffffff];
const PREAMBLE_BYTES = 128;
const IMPLEMENTATION = '2.25.31500771057792265342982539346369758239';

function unsigned(value: number, bytes: number): Buffer {
  const encoded = Buffer.alloc(bytes);
  encoded.writeUIntLE(value, 0, bytes);
  return encoded;
}

const tagBytes = (tag: number): Buffer =>
  Buffer.concat([unsigned(tag >>> 16, 2), unsigned(tag & 0xffff, 2)]);

const evened = (bytes: Buffer, filler: number): Buffer =>
  bytes.length % 2 ? Buffer.concat([bytes, Buffer.of(filler)]) : bytes;

const item = (content: Buffer, tag = ITEM): Buffer =>
  Buffer.concat([tagBytes(tag), unsigned(content.length, 4), content]);

function valueBytes(representation: string, value: Value): Buffer {
  const filler = ['UI', 'OB'].includes(representation) ? 0 : 0x20;
  if (Buffer.isBuffer(value)) return evened(value, filler);
  if (typeof value === 'object') return Buffer.concat(value.map((set) => item(encode(set))));
  if (representation === 'AT') return tagBytes(TAGS[value as Keyword][0]);
  if (representation === 'US') return unsigned(Number(value), 2);
  if (representation === 'UL') return unsigned(Number(value), 4);
  return evened(Buffer.from(String(value)), filler);
}

function element(name: Keyword, value: Value): Buffer[] {
  const [tag, representation] = TAGS[name];
  const head = [tagBytes(tag), Buffer.from(representation)];
  const content = valueBytes(representation, value);
  if (!['OB', 'SQ'].includes(representation))
    return [...head, unsigned(content.length, 2), content];
  head.push(unsigned(0, 2));
  if (name !== 'PixelData') return [...head, unsigned(content.length, 4), content];
  // An empty table of offsets, and then the one fragment.
  const items = [item(Buffer.of()), item(content), item(Buffer.of(), SEQUENCE_END)];
  return [...head, unsigned(UNDEFINED_LENGTH, 4), ...items];
}

function encode(set: DataSet): Buffer {
  const names = (Object.keys(set) as Keyword[]).sort((a, b) => TAGS[a][0] - TAGS[b][0]);
  return Buffer.concat(
    names.flatMap((name) => (set[name] === undefined ? [] : element(name, set[name]))),
  );
}

export function encodeFile(set: DataSet, transferSyntax: string): Buffer {
  const meta = encode({
    FileMetaInformationVersion: Buffer.of(0, 1),
    MediaStorageSOPClassUID: set.SOPClassUID,
    MediaStorageSOPInstanceUID: set.SOPInstanceUID,
    TransferSyntaxUID: transferSyntax,
    ImplementationClassUID: IMPLEMENTATION,
    ImplementationVersionName: 'RIMA',
  });
  return Buffer.concat([
    Buffer.alloc(PREAMBLE_BYTES),
    Buffer.from('DICM'),
    encode({ FileMetaInformationGroupLength: meta.length }),
    meta,
    encode(set),
  ]);
}
