// How much of the corpus is proved without its annotations.
const { check } = require('../dist');
const { sequentialExercises, withoutAnnotations } = require('../test/support/exercises');

async function stripped() {
  const exercises = sequentialExercises().filter(({ text }) => /\b(do|while|mu|proc)\b/.test(text));
  const missed = [];
  for (const { name, text, specification, options } of exercises) {
    if (
      (
        await check(
          { name: 'impl.gcl', text: withoutAnnotations(text) },
          { name: 'spec.pre', text: specification },
          options,
        )
      ).verdict !== 'proved'
    )
      missed.push(name);
  }
  const proved = exercises.length - missed.length;
  console.error(`not proved without annotations: ${missed.join(', ')}`);
  return {
    title: 'solutions with loops, proved without annotations',
    figure: `${proved} of ${exercises.length}`,
    target: '>= 9/10',
    met: proved >= 0.9 * exercises.length,
  };
}

module.exports = async () => [await stripped()];
