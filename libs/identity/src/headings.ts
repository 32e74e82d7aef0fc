import type { ImportField } from '@rima/contracts';
import { fold } from './spelling.js';

/** As `fold` spells them. A bare "name" is settled by the columns beside it. */
const HEADINGS: Record<ImportField, RegExp> = {
  familyName:
    /^(patients?)?(familyname|lastname|surname|last|family|pseudonym|nachname|familienname|nomdefamille|nomdusage|apellidos?|cognome|achternaam|efternamn|nazwisko)$/,
  givenName:
    /^(patients?)?(givennames?|firstnames?|forenames?|first|given|vornamen?|prenoms?|voornaam|fornamn|imie)$/,
  fullName:
    /^((patient(s|en)?|full)?(name|nom|nombre|nome|naam)|nomdupatient|nomprenom|namevorname)$/,
  birthDate:
    /^(patients?)?(birthdate|dateofbirth|dob|born|birthday|geburtsdatum|geburtstag|gebdatum|gebdat|geboren|geb|date(de)?naissance|naissance|ddn|nee?le|fecha(de)?nacimiento|datadinascita|geboortedatum)([dmytj]{6,8})?$/,
  recordNumber:
    /^((medical)?record|patient(en)?|pat|hospital|chart|nhs|akten)(number|nummer|num|no|nr|id)$|^(numero|num|no?|id)(de|du)?(dossier|patient)$|^(mrn|id|pid|ipp|nhc)$/,
  sex: /^(sex|gender|geschlecht|sexe|sexo|sesso|geslacht)$/,
};

/** A hint in brackets, as in "Sex (m/f)", is no part of the heading. */
export function foldHeading(cell: string): string {
  return cell.length > 60 ? '' : fold(cell.replace(/[([][^)\]]*[)\]]|°/g, ''));
}

/** The columns, from 0, whose headings could mean each field. */
export function columnsFor(row: readonly string[]): Record<ImportField, number[]> {
  const folded = row.map(foldHeading);
  const found = Object.fromEntries(
    Object.entries(HEADINGS).map(([field, pattern]) => [
      field,
      folded.flatMap((cell, i) => (pattern.test(cell) ? [i] : [])),
    ]),
  ) as Record<ImportField, number[]>;
  const { familyName, givenName, fullName } = found;
  if (familyName.length === 0 && givenName.length === 0) return found;
  return {
    ...found,
    familyName: familyName.length > 0 ? familyName : fullName,
    givenName: givenName.length > 0 ? givenName : fullName,
    fullName: [],
  };
}

export function headingScore(row: readonly string[]): number {
  return Object.values(columnsFor(row)).filter(({ length }) => length > 0).length;
}
