/** A reporter that ends a run with what its tests have put in `task.meta.figures`. */
export default class Figures {
  onTestRunEnd(modules) {
    for (const module of modules)
      for (const test of module.children.allTests())
        console.log(`${test.fullName}: ${test.result().state}\n${test.meta().figures ?? ''}\n`);
  }
}
