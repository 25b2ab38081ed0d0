#version 450
#extension GL_ARB_shader_viewport_layer_array : require

// In a viewport of 16384 pixels, a triangle of 36 over the corner of four tiles. The instance is the layer.
void main() {
    vec2 pixel = 16316 + 8.5 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    gl_Position = vec4(pixel / 8192 - 1, 0, 1);
    gl_Layer = gl_InstanceIndex;
}
