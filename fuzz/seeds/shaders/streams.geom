#version 460
layout(triangles, invocations = 2) in;
layout(points, max_vertices = 5) out;
layout(location = 0) in vec2 given[];
layout(location = 0, stream = 1, xfb_buffer = 0, xfb_offset = 8) out vec2 kept;
void main() {
    for (int i = gl_InvocationID; i < gl_PrimitiveIDIn; ++i) {
        gl_Position = gl_in[i].gl_Position;
        gl_Layer = gl_ViewportIndex = gl_PrimitiveID = i;
        kept = given[i];
        EmitStreamVertex(1);
        EmitVertex();
    }
    EndPrimitive();
}
