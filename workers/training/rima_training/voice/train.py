"""Trains the time-lag, duration and acoustic models, and writes a voice's folder."""

import argparse
import hashlib
import json
import math
import pickle
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from rima_training.voice.export import export
from rima_training.voice.losses import Loss, huber, log_laplace
from rima_training.voice.network import Array, Learner, initial_weights, predict

Examples = tuple[Array, Array]

# Only lengths, in frames or centiseconds, run above this.
LEAST_LENGTH_RANGE = 100
LENGTH_QUANTILE = 0.8


@dataclass(frozen=True)
class Recipe:
    hidden: tuple[int, ...]
    epochs: int
    batch: int
    dropout: float
    decay: float
    rate: float = 2e-3


RECIPES = {
    "timelag": Recipe(hidden=(64, 64), epochs=15, batch=64, dropout=0.25, decay=1),
    "duration": Recipe(hidden=(128, 128), epochs=40, batch=64, dropout=0.25, decay=1),
    "acoustic": Recipe(hidden=(256, 256, 256), epochs=10, batch=512, dropout=0.25, decay=1.5),
}


def read_examples(path: Path, widths: dict[str, int]) -> Examples:
    rows = np.fromfile(path, "<f4").reshape(-1, widths["inputs"] + widths["outputs"])
    return rows[:, : widths["inputs"]], rows[:, widths["inputs"] :]


def acoustic_loss(streams: list[dict[str, Any]], scale: Array) -> Loss:
    """Favours the spectrum's broad shape, which is heard most, and takes pitch at its median."""
    weights: list[float] = []
    knees: list[float] = []
    for stream in streams:
        own = scale[len(weights) : len(weights) + stream["size"]]
        weight, knee = {"lf0": (8, 0.2), "vuv": (2, 2), "bap": (0.5, 2)}.get(stream["name"], (1, 2))
        share = own / own.mean() if stream["name"] == "mgc" else np.ones(len(own))
        for window in [1, 0.3, 0.05] if stream["deltas"] else [1]:
            weights += (window * weight * share).tolist()
            knees += [knee] * len(own)
    return huber(np.array(weights, np.float32), np.array(knees, np.float32))


def fit(
    recipe: Recipe, train: Examples, validation: Examples, loss: Loss, seed: int, checkpoint: Path
) -> list[Array]:
    """The weights of the epoch that did best on the validation songs. A stopped run resumes."""
    inputs, targets = train
    if checkpoint.exists():
        done, learner, random, best, best_loss = pickle.loads(checkpoint.read_bytes())
    else:
        random = np.random.default_rng(seed)
        outputs = 2 if loss is log_laplace else targets.shape[1]
        weights = initial_weights([inputs.shape[1], *recipe.hidden, outputs], random)
        if loss is log_laplace:
            weights[-1][0] = np.log(targets).mean()
        learner = Learner(weights, recipe.dropout, recipe.decay)
        done, best, best_loss = 0, weights, math.inf
    batches = math.ceil(len(inputs) / recipe.batch)
    for epoch in range(done, recipe.epochs):
        for rows in np.array_split(random.permutation(len(inputs)), batches):
            progress = learner.steps / (batches * recipe.epochs)
            rate = recipe.rate * min(1, 0.01 + 30 * progress) * math.cos(progress * math.pi / 2)
            learner.backward(loss(learner.forward(inputs[rows], random), targets[rows])[1], rate)
        score = loss(predict(learner.average, validation[0]), validation[1])[0]
        if score < best_loss:
            best, best_loss = [weight.copy() for weight in learner.average], score
        unfinished = checkpoint.with_suffix(".part")
        unfinished.write_bytes(pickle.dumps((epoch + 1, learner, random, best, best_loss)))
        unfinished.replace(checkpoint)
        print(f"epoch {epoch + 1}/{recipe.epochs}: validation loss {score:.4f}", flush=True)
    return list(best)


def train_stage(
    stage: str, prepared: dict[str, Any], arguments: argparse.Namespace
) -> dict[str, list[float]]:
    """Writes the stage's model, and returns its statistics."""
    path, widths = arguments.prepared / stage, prepared["widths"][stage]
    inputs, targets = read_examples(path.with_suffix(".train.f32"), widths)
    recipe = RECIPES[stage]
    if stage == "acoustic" and arguments.epochs:
        recipe = replace(recipe, epochs=arguments.epochs)
    run = hashlib.sha256(f"{recipe} {arguments.seed} {prepared}".encode() + targets.tobytes())

    low, high = inputs.min(axis=0), inputs.max(axis=0)
    if stage == "acoustic":
        # The longest lengths are all rests, so a long vowel would be sung as quietly as one.
        is_length = high > LEAST_LENGTH_RANGE
        high[is_length] = np.quantile(inputs[:, is_length], LENGTH_QUANTILE, axis=0)
    span = high - low
    input_scale = np.divide(1, span, out=np.zeros_like(span), where=span > 0)
    mean, scale = np.nanmean(targets, axis=0), np.maximum(np.nanstd(targets, axis=0), 1e-6)
    loss: Loss
    if stage == "duration":
        mean, scale, loss = np.zeros_like(mean), np.ones_like(scale), log_laplace
    elif stage == "timelag":
        loss = huber(np.ones(1, np.float32), np.full(1, 0.3, np.float32))
    else:
        loss = acoustic_loss(prepared["settings"]["acoustic"]["streams"], scale)
    # Timing turns on short notes' lengths, which the longest would otherwise crowd together.
    root = stage != "acoustic"

    def scaled(values: Array) -> Array:
        clipped: Array = np.clip((values - low) * input_scale, 0, 1)
        return np.sqrt(clipped) if root else clipped

    inputs = scaled(inputs)
    centre = inputs.mean(axis=0)
    is_binary = ((inputs == 0) | (inputs == 1)).all(axis=0)
    gain = np.where(is_binary, 1, 1 / np.maximum(inputs.std(axis=0), 0.01)).astype(np.float32)
    held_inputs, held_targets = read_examples(path.with_suffix(".validation.f32"), widths)
    print(f"{stage}: {len(inputs)} examples", flush=True)
    weights = fit(
        recipe,
        ((inputs - centre) * gain, (targets - mean) / scale),
        ((scaled(held_inputs) - centre) * gain, (held_targets - mean) / scale),
        loss,
        arguments.seed,
        path.with_suffix(f".{run.hexdigest()[:12]}.checkpoint"),
    )
    weights[0] = weights[0] * gain[:, None]
    weights[1] = weights[1] - centre @ weights[0]
    export(weights, arguments.out / f"{stage}.onnx", root=root, log_laplace=stage == "duration")
    named = {"inputMin": low, "inputScale": input_scale, "outputMean": mean, "outputScale": scale}
    return {name: [float(f"{value:.7g}") for value in values] for name, values in named.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prepared", type=Path, help="the folder from `rima voice prepare`")
    parser.add_argument("--out", type=Path, required=True, help="the voice's folder")
    parser.add_argument("--name", required=True)
    parser.add_argument("--credit", required=True, help="whom to name, and the licence")
    parser.add_argument("--epochs", type=int, help="of the acoustic model")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    manifest = arguments.prepared / "prepared.json"
    if not manifest.exists():
        parser.error(f"there is no {manifest}; run `rima voice prepare` to its end first")
    prepared = json.loads(manifest.read_text())
    arguments.out.mkdir(parents=True, exist_ok=True)

    statistics = {stage: train_stage(stage, prepared, arguments) for stage in RECIPES}
    variances = [float(f"{value:.7g}") for value in prepared["globalVariance"]]
    settings = prepared["settings"] | {"name": arguments.name, "credit": arguments.credit}
    for name in ["questions.hed", "split.json"]:
        shutil.copyfile(arguments.prepared / name, arguments.out / name)
    (arguments.out / "voice.json").write_text(json.dumps(settings))
    (arguments.out / "statistics.json").write_text(
        json.dumps(statistics | {"globalVariance": variances})
    )


if __name__ == "__main__":
    main()
