import type { Item, Location, Node, Step, TestCase } from '@creek-system-test/model';
import { quote } from '../nodes';
import type { PreviewScope } from '../variables/preview-scope';
import { readCases } from './cases';
import type { Fields } from './outline';
import { nameSchema, stepSchema, testSchema } from './suite-schema';
import type { LoadedItem, SuiteSource } from './suite-source';

interface WrittenStep {
  readonly fields: Fields<typeof stepSchema.shape>;
  readonly location: Location;
}

export function itemsOf(loaded: readonly LoadedItem[]): Item[] {
  return loaded.map(({ item }) => item);
}

function isEmpty(list: Node | undefined): boolean {
  return list === undefined || (list.kind === 'list' && list.items.length === 0);
}

function writtenSteps(fields: Fields<typeof testSchema.shape>, location: Location, source: SuiteSource): WrittenStep[] {
  const { outline, context } = source;
  const { inputs, expectations, steps } = fields;
  const own = { fields: { inputs, expectations }, location };
  if (!steps) return [own];
  const beside = inputs ?? expectations;
  if (beside) {
    const message = `A test with "steps" cannot also have ${inputs ? '"inputs"' : '"expectations"'}`;
    context.report([{ message, location: beside.location, hint: 'Move them into a step.' }]);
  }
  const listed = outline.nonEmptyItems(steps, '"steps"').flatMap((step) => {
    const before = context.reportCount;
    const stepFields = outline.fields(stepSchema, step, 'A step');
    if (
      context.reportCount === before &&
      stepFields &&
      isEmpty(stepFields.inputs) &&
      isEmpty(stepFields.expectations)
    ) {
      context.report([{ message: 'The step has neither inputs nor expectations', location: step.location }]);
    }
    return stepFields ? [{ fields: stepFields, location: step.location }] : [];
  });
  return beside ? [own, ...listed] : listed;
}

function readSteps(
  written: readonly WrittenStep[],
  scope: PreviewScope,
  source: SuiteSource,
): { steps: Step[]; checksSomething: boolean } {
  const found = written.map(({ fields, location }) => {
    const inputs = source.find('inputs', fields.inputs, scope);
    const expectations = source.find('expectations', fields.expectations, scope);
    const definitions = [...inputs, ...expectations].map(({ definition }) => definition);
    const name = source.outline.value(nameSchema, fields.name, '"name"', scope);
    const captures = definitions.flatMap((definition) => definition?.captures ?? []);
    return { name, location, inputs, expectations, captures, isWhole: !definitions.includes(undefined) };
  });
  scope.capturedInTest = new Set(found.flatMap(({ captures }) => captures.map(({ value }) => value)));

  let checksSomething = false;
  const steps = found.map(({ name, location, captures, isWhole, ...step }): Step => {
    const inputs = source.load(step.inputs, scope);
    const expectations = source.load(step.expectations, scope);
    checksSomething ||= step.expectations.length > 0 || inputs.some((input) => input.checksSomething);
    for (const capture of captures) scope.promise(capture.value, capture.location);
    // An item that could not be read might have captured anything.
    if (!isWhole) scope.excuseUndefined();
    return { name, location, inputs: itemsOf(inputs), expectations: itemsOf(expectations) };
  });
  return { steps, checksSomething };
}

export function readTest(node: Node, suiteScope: PreviewScope, source: SuiteSource): TestCase[] {
  const { outline, context } = source;
  const { location } = node;
  const before = context.reportCount;
  const fields = outline.fields(testSchema, node, 'A test');
  if (!fields) return [];
  const written = writtenSteps(fields, location, source);

  return readCases(fields, suiteScope, source).map(({ name, disabled, vars, scope }) => {
    const options = itemsOf(source.load(source.find('options', fields.options, scope), scope));
    const { steps, checksSomething } = readSteps(written, scope, source);
    // After any other problem, it is not known what the test would check.
    if (!checksSomething && context.reportCount === before) {
      const hint = 'Give it at least one of "expectations", or an input that checks its response.';
      context.report([{ message: `The test ${quote(name)} checks nothing`, location, hint }]);
    }
    return { name, location, disabled, vars, options, steps };
  });
}
