// SPDX-License-Identifier: MIT
// The shadow map needs only depth.

void main()
{
}
