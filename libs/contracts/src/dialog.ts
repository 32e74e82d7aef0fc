import { z } from 'zod';

const named = { name: z.string(), label: z.string() };

const widgetSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('Slider'),
    ...named,
    default: z.number(),
    format: z.string(),
    minValue: z.number(),
    maxValue: z.number(),
    interval: z.number(),
  }),
  z.object({
    type: z.literal('ComboBox'),
    ...named,
    default: z.int(),
    choices: z.array(z.string()),
  }),
  z.object({ type: z.enum(['TextBox', 'TextArea']), ...named, default: z.string() }),
  z.object({ type: z.literal('CheckBox'), ...named, default: z.boolean() }),
]);
export type Widget = z.infer<typeof widgetSchema>;

/** Any question of a score's script, as a form. An input box has one widget, named "text". */
export const dialogSchema = z.object({
  title: z.string(),
  message: z.string(),
  buttons: z.array(z.enum(['ok', 'yes', 'no', 'cancel'])),
  widgets: z.array(widgetSchema),
});
export type Dialog = z.infer<typeof dialogSchema>;
