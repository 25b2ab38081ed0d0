#version 450

layout(location = 0) out float number;

// Lines across the viewport, each nearer than the last. Over 4096 pixels, `number` is the pixel plus the line modulo 7.
void main() {
    int line = gl_VertexIndex / 2;
    int end = gl_VertexIndex % 2;
    gl_Position = vec4(end * 2 - 1, 0, 0.5 - line / 65536.0, 1);
    number = end * 4096 + line % 7;
}
