import { Module, type DynamicModule } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Database } from '@rima/database';
import type { Producer } from '@rima/queue';
import type { RunSettings } from '@rima/settings';
import type { ObjectStore } from '@rima/storage';
import { AccessInterceptor } from './access/access.interceptor.js';
import { AgentController } from './agents/agent.controller.js';
import { SiteAgentController } from './agents/site-agent.controller.js';
import { TakeService } from './agents/take.service.js';
import { RateLimit } from './access/rate-limit.js';
import { AnalysisExportController } from './analyses/analysis-export.controller.js';
import { AnalysisController } from './analyses/analysis.controller.js';
import { AnalysisService } from './analyses/analysis.service.js';
import { ClipQueue } from './analyses/clip-queue.js';
import { DocumentController } from './analyses/document.controller.js';
import { JobDispatcher } from './analyses/job-dispatcher.js';
import { AuditController } from './audit/audit.controller.js';
import { AccountController } from './auth/account.controller.js';
import { Authenticator } from './auth/authenticator.js';
import { JoiningService } from './auth/joining.service.js';
import { LoginService } from './auth/login.service.js';
import { PasswordService } from './auth/password.service.js';
import { SetupService } from './auth/setup.service.js';
import { SingleSignOnController } from './auth/single-sign-on.controller.js';
import { SingleSignOnService } from './auth/single-sign-on.service.js';
import { CorrectionController } from './corrections/correction.controller.js';
import { CourseController } from './course/course.controller.js';
import { ArchiveService } from './dicom/archive.service.js';
import { DicomController } from './dicom/dicom.controller.js';
import { DicomService } from './dicom/dicom.service.js';
import { FHIR_CONTROLLERS } from './fhir/fhir.controllers.js';
import { RecordingImportController } from './imports/recording-import.controller.js';
import { RecordingImportService } from './imports/recording-import.service.js';
import { EXERCISE_CONTROLLERS, EXERCISE_PROVIDERS } from './exercises/index.js';
import { InterventionController } from './interventions/intervention.controller.js';
import { ModelController } from './models/model.controller.js';
import { ModelService } from './models/model.service.js';
import { Eraser } from './patients/eraser.js';
import { ImportController } from './patients/import.controller.js';
import { PatientController } from './patients/patient.controller.js';
import { OperatorController } from './people/operator.controller.js';
import { OwnTokenController } from './people/own-token.controller.js';
import { SitePeopleController } from './people/site-people.controller.js';
import { StudyPeopleController } from './people/study-people.controller.js';
import { AssetController } from './recordings/asset.controller.js';
import { AssetService } from './recordings/asset.service.js';
import { RecordingController } from './recordings/recording.controller.js';
import { RecordingService } from './recordings/recording.service.js';
import { SampleService } from './recordings/sample.service.js';
import { ResultsController } from './results/results.controller.js';
import { SessionController } from './sessions/session.controller.js';
import { EnrolmentController } from './studies/enrolment.controller.js';
import { ReviewController } from './studies/review.controller.js';
import { StudyController } from './studies/study.controller.js';
import { Metrics } from './system/metrics.js';
import { Monitor } from './system/monitor.js';
import { SystemController } from './system/system.controller.js';
import { WatchController } from './system/watch.controller.js';
import { QUEUE, SETTINGS, STORE } from './tokens.js';
import { UploadController } from './uploads/upload.controller.js';
import { UploadService } from './uploads/upload.service.js';
import { WorklistController } from './worklist/worklist.controller.js';

interface Services {
  readonly settings: RunSettings;
  readonly database: Database;
  readonly store: ObjectStore;
  readonly queue: Producer;
}

@Module({
  controllers: [
    SystemController,
    WatchController,
    AccountController,
    SingleSignOnController,
    OwnTokenController,
    OperatorController,
    SitePeopleController,
    AuditController,
    ImportController,
    PatientController,
    SessionController,
    InterventionController,
    RecordingController,
    AssetController,
    UploadController,
    AgentController,
    SiteAgentController,
    AnalysisController,
    AnalysisExportController,
    RecordingImportController,
    CorrectionController,
    ModelController,
    WorklistController,
    DocumentController,
    DicomController,
    ...FHIR_CONTROLLERS,
    CourseController,
    ...EXERCISE_CONTROLLERS,
    EnrolmentController,
    StudyController,
    StudyPeopleController,
    ReviewController,
    ResultsController,
  ],
  providers: [
    { provide: APP_INTERCEPTOR, useClass: AccessInterceptor },
    RateLimit,
    Monitor,
    Metrics,
    Authenticator,
    LoginService,
    SetupService,
    PasswordService,
    JoiningService,
    SingleSignOnService,
    Eraser,
    ...EXERCISE_PROVIDERS,
    RecordingService,
    SampleService,
    AssetService,
    UploadService,
    TakeService,
    AnalysisService,
    RecordingImportService,
    ModelService,
    ClipQueue,
    DicomService,
    ArchiveService,
    JobDispatcher,
  ],
})
export class ApiModule {
  static on({ settings, database, store, queue }: Services): DynamicModule {
    return {
      module: ApiModule,
      providers: [
        { provide: SETTINGS, useValue: settings },
        { provide: Database, useValue: database },
        { provide: STORE, useValue: store },
        { provide: QUEUE, useValue: queue },
      ],
    };
  }
}
