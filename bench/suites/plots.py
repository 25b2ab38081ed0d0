"""Twelve frames of four plots, drawn by pygfx: lines, a scatter plot, an image and a surface, with rulers and text."""

from __future__ import annotations

from typing import Any

# The suite installs these two for itself, where the type checker does not look.
# mypy: disable-error-code="import"
import numpy
import pygfx

WIDTH, HEIGHT, FRAMES = 1280, 720, 12


def points(*columns: Any) -> Any:
    return pygfx.Geometry(positions=numpy.column_stack(columns).astype(numpy.float32))


def plots() -> list[list[Any]]:
    x = numpy.linspace(-1, 1, 2000)
    lines = [
        pygfx.Line(points(x, numpy.sin(x * (5 + 3 * i)) / (i + 1), 0 * x), pygfx.LineMaterial(thickness=2, aa=True))
        for i in range(8)
    ]
    cloud = numpy.random.default_rng(1).normal(0, 0.35, (3, 20000))
    scatter = pygfx.Points(points(*cloud), pygfx.PointsMarkerMaterial(size=6, color="#4af", aa=True))
    field = (numpy.sin(x[::4, None] * 9) * numpy.cos(x[None, ::4] * 7)).astype(numpy.float32)
    colors = pygfx.ImageBasicMaterial(clim=(-1, 1), map=pygfx.cm.viridis)
    image = pygfx.Image(pygfx.Geometry(grid=pygfx.Texture(field, dim=2)), colors)
    image.local.scale, image.local.position = 1 / 250, (-1, -1, 0)
    knot = pygfx.Mesh(pygfx.torus_knot_geometry(0.6, 0.15, 256, 24), pygfx.MeshStandardMaterial(color="#fa4"))
    return [lines, [scatter], [image], [knot, pygfx.AmbientLight(), pygfx.DirectionalLight()]]


def main() -> None:
    renderer = pygfx.WgpuRenderer(pygfx.Texture(dim=2, size=(WIDTH, HEIGHT, 1), format="4xu1"))
    print("DEVICE", renderer.device.adapter.info["device"])
    camera = pygfx.OrthographicCamera(2.4, 2.4, maintain_aspect=False, depth_range=(-5, 5))
    size = (WIDTH // 2, HEIGHT // 2)
    scenes = []
    for objects in plots():
        ruler = pygfx.Ruler(start_pos=(-1, -1, 1), end_pos=(1, -1, 1), start_value=-1, tick_side="right")
        ruler.update(camera, size)
        scenes.append(pygfx.Scene().add(pygfx.Background.from_color("#223"), ruler, *objects))
    for frame in range(FRAMES):
        camera.local.x = frame / 100
        for index, scene in enumerate(scenes):
            renderer.render(scene, camera, rect=(index % 2 * size[0], index // 2 * size[1], *size), flush=index == 3)
        picture = renderer.snapshot()
    cells = picture[..., :3].reshape(9, picture.shape[0] // 9, 16, picture.shape[1] // 16, 3)
    print("THUMBNAIL", *(f"{mean:.1f}" for mean in cells.mean(axis=(1, 3)).flat))


if __name__ == "__main__":
    main()
