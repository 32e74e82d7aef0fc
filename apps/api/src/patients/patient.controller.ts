import { Body, Controller, Get, Inject, Patch, Post, Res } from '@nestjs/common';
import * as api from '@rima/contracts';
import type { ObjectStore } from '@rima/storage';
import type { Response } from 'express';
import { CurrentActor, type Actor, type AfterCommit } from '../access/actor.js';
import { CLINICIANS, Requires, SITE_ADMINS, SITE_MEMBERS } from '../access/rules.js';
import { Id } from '../http/input.js';
import { Answers } from '../http/route.js';
import { sendZip } from '../http/send-zip.js';
import { STORE } from '../tokens.js';
import { likelyDuplicates, mergePatients } from './duplicate.service.js';
import { Eraser } from './eraser.js';
import { searchPatients } from './lookup.service.js';
import { patientArchive } from './patient-export.js';
import { changePatient, createPatient, getPatient } from './patient.service.js';

@Controller('patients')
export class PatientController {
  constructor(
    private readonly eraser: Eraser,
    @Inject(STORE) private readonly store: ObjectStore,
  ) {}

  @Post()
  @Requires(CLINICIANS, 'patient.create')
  @Answers(201, 'Add a patient', api.patientSchema)
  create(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newPatientSchema }) body: api.NewPatient,
  ): Promise<api.PatientDto> {
    return createPatient(actor, body);
  }

  // A POST keeps names out of URLs, and so out of logs and the browser's history.
  @Post('search')
  @Requires(SITE_MEMBERS, 'patient.search')
  @Answers(
    200,
    'Find patients, the best matches first; with no query, the newest',
    api.patientListSchema,
  )
  search(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.patientSearchSchema }) body: api.PatientSearch,
  ): Promise<api.PatientList> {
    return searchPatients(actor, body);
  }

  @Post('duplicates')
  @Requires(CLINICIANS, 'duplicate.search')
  @Answers(200, 'Patients who may be the one that is about to be added', api.patientsSchema)
  async check(
    @CurrentActor() actor: Actor,
    @Body({ schema: api.newPatientSchema }) body: api.NewPatient,
  ): Promise<api.List<api.PatientDto>> {
    return { items: await likelyDuplicates(actor, body) };
  }

  @Get(':id')
  @Requires(SITE_MEMBERS, 'patient.read')
  @Answers(200, 'A patient', api.patientSchema)
  get(@CurrentActor() actor: Actor, @Id() id: string): Promise<api.PatientDto> {
    return getPatient(actor, id);
  }

  @Patch(':id')
  @Requires(CLINICIANS, 'patient.change')
  @Answers(200, "Change a patient's details", api.patientSchema)
  change(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.patientChangeSchema }) body: api.PatientChange,
  ): Promise<api.PatientDto> {
    return changePatient(actor, id, body);
  }

  @Get(':id/duplicates')
  @Requires(SITE_MEMBERS, 'duplicate.search')
  @Answers(200, 'Patients who may be this one', api.patientsSchema)
  async duplicates(
    @CurrentActor() actor: Actor,
    @Id() id: string,
  ): Promise<api.List<api.PatientDto>> {
    return { items: await likelyDuplicates(actor, await getPatient(actor, id)) };
  }

  @Post(':id/merge')
  @Requires(CLINICIANS, 'patient.merge')
  @Answers(200, 'Merge a duplicate into this patient', api.patientSchema)
  merge(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.mergeSchema }) body: api.Merge,
  ): Promise<api.PatientDto> {
    return mergePatients(actor, id, body.duplicateId);
  }

  @Get(':id/export')
  @Requires(SITE_ADMINS, 'patient.export')
  @Answers(200, "All of a patient's data and files, as a ZIP file")
  async export(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Res() response: Response,
  ): Promise<AfterCommit<void>> {
    const entries = await patientArchive(actor, id, this.store);
    return () => sendZip(response, `rima-patient-${id.slice(0, 8)}.zip`, entries);
  }

  @Post(':id/erase')
  @Requires(SITE_ADMINS, 'patient.erase')
  @Answers(204, "Erase all of a patient's data and files, for good")
  erase(
    @CurrentActor() actor: Actor,
    @Id() id: string,
    @Body({ schema: api.erasureSchema }) body: api.Erasure,
  ): Promise<AfterCommit<void>> {
    return this.eraser.erase(actor, id, body.familyName);
  }
}
