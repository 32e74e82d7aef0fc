"""The training loop: `python -m rima_training.train DATA... --out DIR`."""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.optim.swa_utils import AveragedModel, get_ema_multi_avg_fn

from .appearance import to_grey
from .batches import Batches
from .dataset import load_split, read_frame
from .export import export_onnx
from .network import GlottisNetwork
from .quantize import quantize
from .weights import load_onnx

SHIPPED = Path(__file__).parents[3] / "libs/segmentation/model/glottis.onnx"
PEAK_RATE, STEPS = 3e-3, 50000
FINE_RATE, FINE_STEPS = 1e-4, 1000
WARM_UP_STEPS = 200
CHECKPOINT_STEPS = 1000
CALIBRATION_BATCHES = 12


def loss_of(logits: Tensor, masks: Tensor) -> Tensor:
    """Cross-entropy keeps the probabilities honest; Dice by frame makes small openings count."""
    probability = torch.sigmoid(logits)
    overlap = (probability * masks).sum((1, 2, 3))
    total = (probability * probability + masks * masks).sum((1, 2, 3))
    dice = 1 - (2 * overlap + 10) / (total + 10)
    return 8 * functional.binary_cross_entropy_with_logits(logits, masks) + dice.mean()


def learning_rate(peak: float, step: int, steps: int) -> float:
    """Level for the first half of the run, then falling in a line to zero."""
    warm_up = min(WARM_UP_STEPS, steps / 10)
    return peak * min((step + 1) / warm_up, 1, 2 * (steps - step) / steps)


@torch.no_grad()
def whole_frame_iou(network: nn.Module, frames: list[Path]) -> float:
    """A quick guide while training. `rima evaluate` scores the path that users run."""
    scores = []
    for path in frames:
        picture, mask = read_frame(path)
        height, width = mask.shape
        grey = np.pad(to_grey(picture), ((0, -height % 16), (0, -width % 16)), "edge")
        found = network(torch.from_numpy(grey)[None, None])[0, 0, :height, :width].numpy() > 0
        union = (found | (mask > 0)).sum()
        scores.append((found & (mask > 0)).sum() / union if union else 1.0)
    return float(np.mean(scores))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Train the glottis network; resumes from --out.")
    parser.add_argument("data", type=Path, nargs="*", help="folders in the BAGLS layout")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--split", type=Path, default=Path(__file__).parents[1] / "split.json")
    parser.add_argument("--corrected", type=Path, help="fine-tune on the frames in this folder")
    parser.add_argument("--start-from", type=Path, default=SHIPPED, help="what to fine-tune")
    parser.add_argument("--steps", type=int)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--bfloat16", action="store_true", help="faster on CPUs that have it")
    parser.add_argument("--name", default="rima-glottis")
    options = parser.parse_args()
    if not options.data and not options.corrected:
        parser.error("give a folder of frames, or --corrected")
    options.steps = options.steps or (FINE_STEPS if options.corrected else STEPS)
    return options


def main() -> None:
    options = parse_arguments()
    torch.set_num_threads(options.threads)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(0)
    torch.manual_seed(options.seed)
    try:
        groups = [group for group in ([options.corrected], options.data) if any(group)]
        splits = [load_split(group, options.split) for group in groups]
        network = load_onnx(options.start_from) if options.corrected else GlottisNetwork()
    except (OSError, ValueError) as error:
        raise SystemExit(str(error)) from error
    sources = [Batches(split.training) for split in splits]
    validation = [frames for split in splits for frames in split.validation]
    peak_rate = FINE_RATE if options.corrected else PEAK_RATE

    def batch_at(step: int) -> tuple[Tensor, Tensor]:
        """Corrected frames take turns with the others, which keep the network from forgetting."""
        return sources[step % len(sources)].at(options.seed, step)

    network = network.to(memory_format=torch.channels_last)
    blend = get_ema_multi_avg_fn(0.99)  # type: ignore[no-untyped-call]
    average = AveragedModel(network, multi_avg_fn=blend, use_buffers=True)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05, fused=True)

    options.out.mkdir(parents=True, exist_ok=True)
    checkpoint, first_step = options.out / "checkpoint.pt", 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        average.load_state_dict(saved["average"])
        optimiser.load_state_dict(saved["optimiser"])
        first_step = saved["step"]

    started, losses = time.monotonic(), []
    for step in range(first_step, options.steps):
        for group in optimiser.param_groups:
            group["lr"] = learning_rate(peak_rate, step, options.steps)
        pictures, masks = batch_at(step)
        with torch.autocast("cpu", enabled=options.bfloat16):
            logits = network(pictures)
        loss = loss_of(logits.float(), masks)
        optimiser.zero_grad()
        torch.autograd.backward(loss)
        nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        optimiser.step()
        losses.append(loss.item())
        done = step + 1
        if done % 4 == 0:
            average.update_parameters(network)
        if done % CHECKPOINT_STEPS == 0 or done == options.steps:
            state = {
                "network": network.state_dict(),
                "average": average.state_dict(),
                "optimiser": optimiser.state_dict(),
                "step": done,
            }
            torch.save(state, checkpoint.with_suffix(".partial"))
            checkpoint.with_suffix(".partial").replace(checkpoint)
            export_onnx(average.module, options.out / "float.onnx", options.name)
            scores = [whole_frame_iou(average.eval(), frames[::3]) for frames in validation]
            print(
                f"step {done}  {time.monotonic() - started:.0f} s  loss {np.mean(losses):.4f}",
                f" validation IoU by recording {np.round(scores, 3)}",
                flush=True,
            )
            losses.clear()

    samples = (batch_at(step)[0].numpy() for step in range(CALIBRATION_BATCHES))
    quantize(options.out / "float.onnx", options.out / "glottis.onnx", samples)


if __name__ == "__main__":
    main()
