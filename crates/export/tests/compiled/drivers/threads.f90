! Calls a UMAT once for each point, and then many times from two threads at once. Prints how many threads ran, and how
! many of their results differ in any bit from the first results.
program threads
  use, intrinsic :: iso_fortran_env, only: int64
  use omp_lib, only: omp_get_thread_num
  use host
  implicit none
  integer, parameter :: most_points = 1000, calls_a_thread = 20000
  type(material) :: given
  type(point) :: points(most_points)
  type(answer) :: alone(most_points), found
  integer :: point_count, thread_count, differing, turn, k

  given = read_material()
  point_count = 0
  do while (read_point(points(point_count + 1)))
    point_count = point_count + 1
    call respond(given, points(point_count), alone(point_count))
  end do

  thread_count = 0
  differing = 0
  !$omp parallel num_threads(2) private(turn, k, found) reduction(+: thread_count, differing)
  thread_count = 1
  !$omp barrier
  do turn = 1, calls_a_thread
    ! The threads run in opposite directions, because a race between equal points would not be visible.
    k = 1 + modulo(merge(turn, -turn, omp_get_thread_num() == 0), point_count)
    call respond(given, points(k), found)
    if (any(transfer(found, [0_int64]) /= transfer(alone(k), [0_int64]))) differing = differing + 1
  end do
  !$omp end parallel
  write (*, '(i0, a, i0, a)') thread_count, ' threads, ', differing, ' answers differ'
end program
