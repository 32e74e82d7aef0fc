import { Body, Controller, Post, type OnModuleDestroy } from '@nestjs/common';
import * as api from '@rima/contracts';
import { Workshop } from '@rima/exercise';
import type { AfterCommit } from '../access/actor.js';
import { CLINICIANS, Requires } from '../access/rules.js';
import { Answers } from '../http/route.js';

/** These keep nothing, and name no patient. */
@Controller('exercises')
export class ExerciseController implements OnModuleDestroy {
  private readonly planning = new Workshop('plan');
  private readonly singing = new Workshop('sing');

  onModuleDestroy(): void {
    this.planning.close();
    this.singing.close();
  }

  @Post('plan')
  @Requires(CLINICIANS, 'exercise.read')
  @Answers(200, "Transpose a score into a patient's range, and run a script on it", api.planSchema)
  plan(@Body({ schema: api.planRequestSchema }) request: api.PlanRequest): AfterCommit<api.Plan> {
    return () => this.planning.run(request);
  }

  @Post('sound')
  @Requires(CLINICIANS, 'exercise.read')
  @Answers(200, 'An exercise, sung by the synthetic voice', api.exerciseSoundSchema)
  sound(
    @Body({ schema: api.exerciseSchema }) exercise: api.Exercise,
  ): AfterCommit<api.ExerciseSound> {
    return () => this.singing.run(exercise);
  }
}
