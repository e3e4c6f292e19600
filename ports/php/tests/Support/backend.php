<?php

declare(strict_types=1);

// Answers with the headers that it was sent: after `?ms=`, with `?status=`, and perhaps leading `?to=` elsewhere.
usleep(1000 * (int) ($_GET['ms'] ?? 0));
isset($_GET['to']) ? header("Location: {$_GET['to']}") : http_response_code((int) ($_GET['status'] ?? 200));
echo json_encode(array_change_key_case(getallheaders()));
