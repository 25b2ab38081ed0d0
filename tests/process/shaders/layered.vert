#version 450
#extension GL_ARB_shader_viewport_layer_array : require

layout(constant_id = 0) const bool kFills = false;

// In a viewport of 16384 pixels, a triangle of 36 over the corner of four tiles, or one over half of all.
// The instance is the layer.
void main() {
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    vec2 pixel = kFills ? 16384 * corner : 16316 + 8.5 * corner;
    gl_Position = vec4(pixel / 8192 - 1, 0, 1);
    gl_Layer = gl_InstanceIndex;
}
