"""Synthetic films of a flame that leaves a vent, with its true size in each frame."""

from dataclasses import dataclass

import numpy as np
from PIL import Image

from ventlab.rigs.video import Video

FPS, SCALE_M = 500.0, 0.01


@dataclass(frozen=True)
class Film:
    """An elliptical flame that is widest before it is longest. Sizes are in pixels, and light in 8-bit counts."""

    frames: int = 36
    shape: tuple[int, int] = (80, 140)
    vent: tuple[int, int] = (15, 40)
    spark_frame: int = 4
    exit_frame: float = 11.5
    length: float = 100
    width: float = 44
    gap: float = 0  # between the vent and the flame's base
    brightness: float = 150
    noise: float = 3
    flicker: float = 0
    lamp: tuple[int, int] | None = None
    lamp_flicker: float = 0
    lamp_from: int = 0
    sparks: int = 0
    seed: int = 0

    def size(self, frame):
        age = np.clip((frame - self.exit_frame) / 21, 0, 1)
        return self.length * np.sin(np.pi * age) ** 0.8 * (age < 1), self.width * np.sin(np.pi * age**0.6)

    def pictures(self):
        rng, (rows, columns) = np.random.default_rng(self.seed), np.indices(self.shape)
        scene = 25 + 30 * rows / self.shape[0] + 8 * np.sin(columns / 5) + 30 * (columns < self.vent[0])
        for frame in range(self.frames):
            picture, (length, width) = scene * (1 + self.flicker * np.sin(1.3 * frame)), self.size(frame)
            if length > 0:
                along = 2 * (columns - self.vent[0] - self.gap) / length - 1
                radius_squared = along**2 + (2 * (rows - self.vent[1]) / width) ** 2
                picture += self.brightness * (radius_squared < 1) * (1 - radius_squared / 2)
            if self.lamp and frame >= self.lamp_from:
                lit = np.hypot(columns - self.lamp[0], rows - self.lamp[1]) < 8
                picture[lit] = 255 * (1 - self.lamp_flicker * np.cos(2.1 * frame) ** 2)
            for _ in range(self.sparks * (frame > self.spark_frame)):
                row, column = (rng.integers(size) for size in self.shape)
                high, wide = ((1, 9), (2, 2), (3, 3))[rng.integers(3)]
                picture[row : row + high, column : column + wide] = 255
            yield np.clip(picture + rng.normal(0, self.noise, self.shape), 0, 255)

    def video(self, path, **changes):
        settings = {"fps": FPS, "scale": SCALE_M, "vent": self.vent, "spark_frame": self.spark_frame}
        return Video(path=path, **settings | changes)

    def saved(self, folder, name="frame_{}.png", first=1, treat=lambda picture: picture.round().astype(np.uint8)):
        """Write each frame as a picture, and describe the folder."""
        folder.mkdir(exist_ok=True)
        for number, picture in enumerate(self.pictures(), first):
            Image.fromarray(treat(picture)).save(folder / name.format(number), compress_level=0)
        return self.video(folder)
