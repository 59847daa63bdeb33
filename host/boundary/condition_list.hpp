// The list of boundary conditions. Including a file here makes its condition known to case files.
#pragma once

#include "boundary/conditions/backflow.hpp"
#include "boundary/conditions/flux.hpp"
#include "boundary/conditions/no_flux.hpp"
#include "boundary/conditions/outflow.hpp"
#include "boundary/conditions/pressure.hpp"
#include "boundary/conditions/rate.hpp"
#include "boundary/conditions/slip.hpp"
#include "boundary/conditions/transfer.hpp"
#include "boundary/conditions/value.hpp"
#include "boundary/conditions/velocity.hpp"
#include "boundary/conditions/wall.hpp"
