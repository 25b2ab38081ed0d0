# Twelve frames of Forward+, with a sky, shadows, ambient occlusion and glow.
extends SceneTree

const FRAMES := 12
const CELL := 80


func place(node: Node3D, at: Vector3) -> void:
	node.position = at
	root.add_child(node)


func checks() -> ImageTexture:
	var image := Image.create(256, 256, false, Image.FORMAT_RGBA8)
	for i in 64:
		var color := Color.BURLYWOOD if (i + (i >> 3)) % 2 == 0 else Color.STEEL_BLUE
		image.fill_rect(Rect2i(i % 8 * 32, (i >> 3) * 32, 32, 32), color)
	image.generate_mipmaps()
	return ImageTexture.create_from_image(image)


func shape(mesh: Mesh, kind: int, texture: Texture2D) -> MeshInstance3D:
	var material := StandardMaterial3D.new()
	material.albedo_color = Color.from_hsv(kind / 24.0, 0.4, 1, 0.6)
	material.albedo_texture = texture if kind % 2 == 0 else null
	material.metallic = kind % 3 / 2.0
	material.roughness = 0.8 - kind % 4 / 5.0
	material.clearcoat_enabled = kind % 6 == 1
	material.emission_enabled = kind % 6 == 2
	material.emission = Color(2, 0.5, 0.2)
	material.transparency = BaseMaterial3D.TRANSPARENCY_ALPHA if kind % 6 == 5 else BaseMaterial3D.TRANSPARENCY_DISABLED
	var instance := MeshInstance3D.new()
	instance.mesh = mesh
	instance.material_override = material
	return instance


func environment() -> Environment:
	var result := Environment.new()
	result.background_mode = Environment.BG_SKY
	result.sky = Sky.new()
	result.sky.sky_material = ProceduralSkyMaterial.new()
	result.ssao_enabled = true
	result.glow_enabled = true
	result.tonemap_mode = Environment.TONE_MAPPER_FILMIC
	return result


func build() -> void:
	var texture := checks()
	var ground := PlaneMesh.new()
	ground.size = Vector2(30, 30)
	place(shape(ground, 0, texture), Vector3(0, -0.6, 0))
	var meshes: Array[Mesh] = [SphereMesh.new(), TorusMesh.new(), BoxMesh.new()]
	for i in 24:
		place(shape(meshes[i % 5 % 3], i, texture), Vector3(i % 6 * 2.2 - 5.5, 0, floor(i / 6.0) * 2.2 - 3.3))
	var sun := DirectionalLight3D.new()
	sun.rotation = Vector3(-0.9, 0.6, 0)
	sun.shadow_enabled = true
	place(sun, Vector3.ZERO)
	for i in 4:
		var lamp := OmniLight3D.new()
		lamp.shadow_enabled = i == 0
		place(lamp, Vector3(i * 3 - 4.5, 2, 0))


func thumbnail() -> String:
	var image := root.get_texture().get_image()
	image.convert(Image.FORMAT_RGB8)
	image.resize(image.get_width() / CELL, image.get_height() / CELL, Image.INTERPOLATE_TRILINEAR)
	return " ".join(Array(image.get_data()))


func _initialize() -> void:
	print("DEVICE ", RenderingServer.get_video_adapter_name())
	build()
	var camera := Camera3D.new()
	camera.environment = environment()
	root.add_child(camera)
	for frame in FRAMES:
		var eye := Vector3(8 * sin(frame / 10.0), 4, 8 * cos(frame / 10.0))
		camera.transform = Transform3D(Basis.looking_at(-eye), eye)
		await RenderingServer.frame_post_draw
	print("THUMBNAIL ", thumbnail())
	quit()
