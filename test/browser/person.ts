import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { ACCOUNT } from '../support/client.js';

const exactly = (name: string | RegExp) => ({ name, exact: true });

/** Someone at a browser, who knows the pages only by their words. */
export class Person {
  constructor(readonly page: Page) {}

  button = (name, scope = this.page) => scope.getByRole('button', exactly(name));
  link = (name, scope = this.page) => scope.getByRole('link', exactly(name));
  region = (name) => this.page.getByRole('region', exactly(name));
  row = (hasText) => this.page.getByRole('row').filter({ hasText });
  sees = (text) => this.page.getByText(text).first().waitFor();

  async follow(...names) {
    for (const name of names) await this.link(name).last().click();
  }

  /** By label: text for a field, an option's words for a choice, true for a box. */
  async fill(values, scope = this.page) {
    for (const [label, value] of Object.entries(values)) {
      const field = scope.getByLabel(label, { exact: true });
      if (value === true) await field.check();
      else if (await field.evaluate(({ tagName }) => tagName === 'SELECT'))
        await field.selectOption({ label: value });
      else await field.fill(String(value));
    }
  }

  async open(name, scope = this.page) {
    await this.button(name, scope).click();
    return this.page.getByRole('dialog');
  }

  async send(dialog) {
    await dialog.locator('button.primary').click();
    await dialog.waitFor({ state: 'detached' });
  }

  /** Opens a dialog, fills it in and sends it. */
  async act(name, values = {}, scope = this.page) {
    const dialog = await this.open(name, scope);
    await this.fill(values, dialog);
    await this.send(dialog);
  }

  /** As `act`, for a dialog that answers with a link or a token. */
  async obtain(name, values = {}, scope = this.page) {
    const dialog = await this.open(name, scope);
    await this.fill(values, dialog);
    await dialog.locator('button.primary').click();
    const secret = await dialog.locator('input[readonly]').inputValue();
    await this.button('Done').click();
    return secret;
  }

  async join(link, name) {
    await this.page.goto(link);
    await this.fill({ 'Your name': name, Password: ACCOUNT.password });
    await this.button('Join').click();
    await this.button('Sign out').waitFor();
    return this;
  }

  async download(name) {
    const started = this.page.waitForEvent('download');
    await this.link(name).click();
    return readFileSync(await (await started).path());
  }

  /** The text of a table's body, cell by cell. */
  async cells(region) {
    const rows = this.region(region).locator('tbody tr');
    await rows.first().waitFor();
    return rows.evaluateAll((all) =>
      all.map((row) =>
        [...row.cells].map(({ innerText }) => innerText.replace(/\s+/g, ' ').trim()),
      ),
    );
  }
}
