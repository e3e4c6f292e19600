<?php

declare(strict_types=1);

// The billing service, in Laravel: charges a card.

use Illuminate\Http\Request;
use Illuminate\Support\Facades\DB;
use Illuminate\Support\Facades\Route;
use Wide\Logger;
use Wide\WideError;

Route::post('/charges', function (Request $request, Logger $log): array {
    $card = (string) $request->string('card');
    $log->set(['charge' => ['total' => $request->integer('total'), 'card' => $card]]);
    DB::insert('insert into charges (total) values (?)', [$request->integer('total')]);
    if (str_ends_with($card, '0002')) {
        throw new WideError('Payment failed', 402, why: 'The issuer declined the card', fix: 'Try another card');
    }

    return ['charged' => $request->integer('total')];
});
