#version 450

// One triangle that covers the viewport, and is cut by the far plane outside it.
void main() {
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    gl_Position = vec4(corner * 8 - 1, corner.x * 2, 1);
}
