#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_nonuniform_qualifier : require
layout(local_size_x = 6, local_size_y = 3) in;
layout(buffer_reference) buffer Node;
layout(buffer_reference) buffer Node { Node next; uint value; };
struct Item { vec3 place; uint counts[3]; };
layout(push_constant) uniform Push { Node first; uint pushed[8]; };
layout(binding = 0) buffer Data { uint words[]; };
layout(binding = 1, row_major) uniform Block { mat3x2 matrices[2]; Item item; };
layout(binding = 2) buffer Many { Item items[]; } many[2];
shared uint tile[20];
void main() {
    const uint i = words[gl_LocalInvocationIndex];
    Item local[6];
    local[i] = item;
    local[i + 1].counts[i] = pushed[i] + many[nonuniformEXT(i)].items.length();
    tile[i] = local[words[1]].counts[2] + uint(matrices[i][i].y);
    barrier();
    many[1].items[i] = local[atomicAdd(tile[i * 7], 1)];
    first.next.value = atomicCompSwap(words[i - 2], first.value, atomicMax(first.value, i));
}
