! Damped Newton steps solve g = 0 for six unknowns z. Each unknown is a
! stress component, or a strain component where the stress is prescribed
! to be zero. Then dz/de = -(dg/dz)^-1 dg/de.

! Solves for the unknowns of a state, which are zero on entry, and
! computes dz/de.
      recursive subroutine respond(now, tangent, is_held)
        type(state), intent(inout) :: now
        double precision, intent(out) :: tangent(6, 6)
        logical, intent(out) :: is_held
! A finite value that represents an infinite stiffness.
        double precision, parameter :: rigid = 1d75
        double precision by_stress(6, 6)
        logical no_compliance, at_rest, is_lost
        is_held = .true.
        if (is_explicit .and. .not. any(is_free)) then
          call evaluate(now)
          call slopes(props, now%e, now%t, tangent, by_stress)
          now%t = now%g
        else
          no_compliance = is_power_law()
          if (any(is_free) .and. .not. no_compliance) then
            call start_from_rest(now)
          end if
          call evaluate(now)
          at_rest = all(abs(now%e) + abs(now%g) <= 0)
          if (.not. at_rest) then
            if (no_compliance) call start_along_strain(now)
            call solve(now, is_held)
          end if
          tangent = sensitivity(now)
          is_lost = .not. all(is_finite(tangent))
          if (at_rest .and. no_compliance .and. is_lost) then
            tangent = rigid*identity()
          end if
        end if
        is_held = is_held .and. now%margin > 0
        is_held = is_held .and. all(is_finite(now%t))
        is_held = is_held .and. all(is_finite(tangent))
      end subroutine

      recursive subroutine set_to_rest(at)
        type(state), intent(out) :: at
        at%e = 0
        at%t = 0
        at%g = 0
        at%margin = 0
      end subroutine

      recursive subroutine evaluate(at)
        type(state), intent(inout) :: at
        call relation(props, at%e, at%t, at%g, at%margin)
      end subroutine

! Gives the unknown strains the values that they would have if the law
! were linear.
      recursive subroutine start_from_rest(now)
        type(state), intent(inout) :: now
        double precision change(6, 6), linear(6)
        type(state) rest
        call set_to_rest(rest)
        change = sensitivity(rest)
        linear = times(change, now%e)
        where (is_free .and. is_finite(linear)) now%e = linear
      end subroutine

! Whether the compliance is zero or infinite at zero stress, so that
! Newton's method cannot start there.
      recursive logical function is_power_law()
! A stress smaller than the stress scale of any law, in any units.
        double precision, parameter :: minute_stress = 1d-40
        double precision zero(6), minute(6)
        double precision by_strain(6, 6), by_stress(6, 6), ratio
        is_power_law = .false.
        if (is_explicit) return
        zero = 0
        minute = minute_stress
        call slopes(props, zero, zero, by_strain, by_stress)
        ratio = sum(abs(by_stress))
        call slopes(props, zero, minute, by_strain, by_stress)
        ratio = ratio/sum(abs(by_stress))
        is_power_law = .not. (0.5d0 <= ratio .and. ratio < 2)
      end function

! Finds an initial guess: the stress parallel to the strain at which g
! in that direction changes sign. It bisects the binary exponent of the
! magnitude.
      recursive subroutine start_along_strain(now)
        type(state), intent(inout) :: now
        integer, parameter :: bisections = 10
        type(state) trial
        double precision direction(6), at_zero
        integer power, reach, k
        direction = now%e/sum(abs(now%e))
        at_zero = sign(1d0, sum(now%g*direction))
        trial = now
        power = 0
        reach = 512
        do k = 1, bisections
          trial%t = scale(direction, power)
          call evaluate(trial)
          reach = reach/2
          if (at_zero*sum(trial%g*direction) > 0) then
            now = trial
            power = power + reach
          else
            power = power - reach
          end if
        end do
      end subroutine

      recursive subroutine solve(now, is_solved)
        type(state), intent(inout) :: now
        logical, intent(out) :: is_solved
        integer, parameter :: max_steps = 60
! After a relative step this small, only rounding error is left.
        double precision, parameter :: settled = 1d-9
        type(state) start
        double precision step(6)
        logical has_moved
        integer k
        start = now
        do k = 1, max_steps
          step = newton_step(now)
          is_solved = is_within(settled, now, step)
          call backtrack(now, step, is_solved, has_moved)
          if (.not. has_moved) exit
          if (is_solved) return
        end do
        is_solved = is_solved_to_rounding(start, now)
      end subroutine

! Halves the step until the residual decreases and the state stays in
! the law's domain.
      recursive subroutine backtrack(now, step, is_settled, has_moved)
        type(state), intent(inout) :: now
        double precision, intent(in) :: step(6)
        logical, intent(in) :: is_settled
        logical, intent(out) :: has_moved
        integer, parameter :: max_halvings = 30
        type(state) trial
        double precision part(6)
        logical is_inside, is_better
        integer halvings
        has_moved = .false.
        if (.not. all(is_finite(step))) return
        part = step
        do halvings = 0, max_halvings - 1
          trial%e = now%e + merge(part, 0d0, is_free)
          trial%t = now%t + merge(0d0, part, is_free)
          call evaluate(trial)
          is_inside = trial%margin > 0 .or. .not. (now%margin > 0)
          is_better = sum(abs(trial%g)) < sum(abs(now%g))
          has_moved = is_inside .and. (is_settled .or. is_better)
          if (has_moved) then
            now = trial
            return
          end if
          part = part/2
        end do
      end subroutine

! Whether the norm of a step is at most the given fraction of the norm
! of the state.
      recursive logical function is_within(share, at, step)
        double precision, intent(in) :: share, step(6)
        type(state), intent(in) :: at
        logical of_strain, of_stress
        of_strain = sum(abs(step), is_free) <= share*sum(abs(at%e))
        of_stress = sum(abs(step), .not.is_free) <= share*sum(abs(at%t))
        is_within = of_strain .and. of_stress
      end function

! Whether Newton's method has converged as far as rounding errors allow.
! This matters for a formula with cancellation, such as 1 - 1/(1 + x).
      recursive logical function is_solved_to_rounding(start, now)
        type(state), intent(in) :: start, now
! The factors by which a residual that is only rounding error, and the
! step that it causes, may exceed their bounds.
        double precision, parameter :: allowance = 4, amplified = 1d3
! Near a limiting strain, a diverging stress grows by far more than this
! fraction in each step.
        double precision, parameter :: no_runaway = 1d-4
        double precision bound, step(6), noise(6)
        double precision by_strain(6, 6), inverse(6, 6)
        logical is_noise, stays
        call rounding(props, now%e, now%t, bound)
        step = newton_step(now)
        call linearise(start, by_strain, inverse)
        noise = amplified*sum(abs(inverse), 2)*bound
        is_noise = all(is_finite(noise) .and. abs(step) <= noise)
        stays = is_within(no_runaway, now, step) .or. is_noise
        is_solved_to_rounding = sum(abs(now%g)) <= allowance*bound
        is_solved_to_rounding = is_solved_to_rounding .and. stays
      end function

      recursive function newton_step(at) result(step)
        type(state), intent(in) :: at
        double precision step(6), by_strain(6, 6), inverse(6, 6)
        call linearise(at, by_strain, inverse)
        step = -times(inverse, at%g)
      end function

! The derivative dz/de of the unknowns with respect to the strain.
      recursive function sensitivity(at) result(change)
        type(state), intent(in) :: at
        double precision change(6, 6), by_strain(6, 6), inverse(6, 6)
        integer j
        call linearise(at, by_strain, inverse)
        do j = 1, 6
          change(:, j) = -times(inverse, by_strain(:, j))
        end do
      end function

! Computes the Jacobian dg/de, and the inverse (dg/dz)^-1.
      recursive subroutine linearise(at, by_strain, inverse)
        type(state), intent(in) :: at
        double precision, intent(out) :: by_strain(6, 6), inverse(6, 6)
        double precision by_unknowns(6, 6)
        integer k
        call slopes(props, at%e, at%t, by_strain, by_unknowns)
        do k = 1, 6
          if (is_free(k)) by_unknowns(:, k) = by_strain(:, k)
        end do
        if (.not. is_last_inverted(by_unknowns)) then
          call invert(by_unknowns, last_inverse)
          last_inverted = by_unknowns
          has_inverted = .true.
        end if
        inverse = last_inverse
      end subroutine

! Whether this matrix was the last to be inverted. A relation that is
! linear in its unknowns has the same matrix in all Newton steps, and so
! needs only one inverse.
      recursive logical function is_last_inverted(matrix)
        double precision, intent(in) :: matrix(6, 6)
        integer i, j
        is_last_inverted = .false.
        if (.not. has_inverted) return
        do j = 1, 6
          do i = 1, 6
            if (bits(matrix(i, j)) /= bits(last_inverted(i, j))) return
          end do
        end do
        is_last_inverted = .true.
      end function

! Gauss-Jordan elimination in place: each eliminated column is replaced
! by a column of the inverse. A singular matrix gives values that are
! not finite.
      recursive subroutine invert(matrix, inverse)
        double precision, intent(in) :: matrix(6, 6)
        double precision, intent(out) :: inverse(6, 6)
! Row i is rows(:, i), so that it is contiguous. It began as the row
! origin(i) of the matrix.
        double precision rows(6, 6), pivot_row(6), factors(6)
        integer origin(6), i, k, best
        do i = 1, 6
          rows(:, i) = matrix(i, :)
          origin(i) = i
        end do
        do k = 1, 6
          best = k
          do i = k + 1, 6
            if (abs(rows(k, i)) > abs(rows(k, best))) best = i
          end do
          if (best /= k) then
            pivot_row = rows(:, best)
            rows(:, best) = rows(:, k)
            rows(:, k) = pivot_row
            i = origin(best)
            origin(best) = origin(k)
            origin(k) = i
          end if
          factors = rows(k, :)
          pivot_row = rows(:, k)/factors(k)
          do i = 1, 6
            rows(:, i) = rows(:, i) - factors(i)*pivot_row
          end do
          rows(:, k) = pivot_row
          rows(k, :) = -factors/factors(k)
          rows(k, k) = 1/factors(k)
        end do
        do k = 1, 6
          inverse(:, origin(k)) = rows(k, :)
        end do
      end subroutine

      recursive function times(matrix, vector)
        double precision, intent(in) :: matrix(6, 6), vector(6)
        double precision times(6)
        integer j
        times = 0
        do j = 1, 6
          times = times + matrix(:, j)*vector(j)
        end do
      end function

      recursive function identity()
        double precision identity(6, 6)
        integer i
        identity = 0
        do i = 1, 6
          identity(i, i) = 1
        end do
      end function

! Whether x is neither infinite nor NaN.
      elemental logical function is_finite(x)
        double precision, intent(in) :: x
        integer, parameter :: first = 52, length = 11
! Infinity and NaN have every bit of the exponent set.
        is_finite = ibits(bits(x), first, length) < 2**length - 1
      end function

! The bits of x. Tests on the bits stay correct even if an optimiser
! assumes that no comparison involves a NaN.
      elemental integer(c_int64_t) function bits(x)
        double precision, intent(in) :: x
        bits = transfer(x, 0_c_int64_t)
      end function
