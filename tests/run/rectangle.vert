#version 450

layout(push_constant) uniform Rectangle {
    vec4 corners; // In pixels of a 96x64 image.
    vec4 color;
    float depth;
};

void main() {
    vec2 corner = mix(corners.xy, corners.zw, vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1));
    gl_Position = vec4(corner / vec2(48, 32) - 1, depth, 1);
}
