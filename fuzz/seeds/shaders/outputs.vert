#version 460
layout(location = 0) in vec3 place;
layout(location = 1) in ivec2 pair;
layout(location = 2) in double wide;
layout(location = 3) in mat2 columns;
layout(location = 0, xfb_buffer = 1, xfb_offset = 0) out Block { vec2 values[3]; flat dvec2 both; } block;
layout(location = 5, component = 2) out float last;
void main() {
    block.values[pair.x] = columns[gl_VertexIndex];
    block.both = dvec2(wide, gl_InstanceIndex + gl_DrawID);
    last = place[pair.y];
    gl_Position = vec4(place, 1);
    gl_PointSize = gl_ClipDistance[1] = gl_CullDistance[0] = place.x;
}
